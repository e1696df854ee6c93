"""Invented sheets in the layouts of transport brokers, each with the rides that it means."""

# ruff: noqa: E501

PLACES = "Garage", "Elm House", "Mill Lane", "Clinic", "12 Wheeler St", "4 Gurney Road"
FLEET = {
    "vehicle_types": [
        {"name": "car", "capacity": {"seat": 3}},
        {"name": "van", "capacity": {"seat": 4, "wheelchair": 1, "stretcher": 1}},
    ],
    "depot": {"at": "Garage", "window": ["06:00", "18:00"]},
    "max_ride": 60,
    "places": {name: k for k, name in enumerate(PLACES)},
    "time_matrix": [[0 if i == j else 8 + i + j for j in range(6)] for i in range(6)],
}


def rides(problem):
    """Describe each request: `Ada 08:00 - wss` is a pickup time, no appointment, and the places."""

    def time(moment):
        return "-" if moment in (360, 1080) else f"{moment // 60:02.0f}:{moment % 60:02.0f}"

    def ride(k):
        seats, wheelchairs, stretchers = problem.loads[k - 1]
        places = "w" * wheelchairs + "b" * stretchers + "s" * seats
        times = time(problem.earliest[k]), time(problem.latest[k + problem.n])
        return " ".join([problem.request_names[k - 1], *times, places])

    return [ride(k) for k in problem.requests]


SHEETS = {
    "level of service, with legs A and B": (
        """\
Trip ID,Member First Name,Member Last Name,DOB,Member Phone,Date of Service,PU Time,Appt Time,PU Address,DO Address,LOS,Escorts,Miles,Notes
4410-A,Ada,Ng,03/04/1941,555-0101,03/04/2026,0815,0900,12 Wheeler St,Clinic,WC,1,4.2,Ring twice
4410-B,Ada,Ng,03/04/1941,555-0101,03/04/2026,Will Call,,Clinic,12 Wheeler St,WC,1,4.2,
4411-A,Ben,Ode,11/30/1958,555-0102,03/04/2026,1000,1045,4 Gurney Road,Clinic,AMB,0,7.9,Call at 9:30
4412-A,Cy,Poe,07/07/1935,555-0103,03/04/2026,1300,,Clinic,Elm House,STR,0,2.0,Discharge
""",
        ["Ada Ng 08:15 09:00 ws", "Ben Ode 10:00 10:45 s", "Cy Poe 13:00 - b"],
    ),
    "space type in two letters": (
        """\
Booking Id,Client Name,Req Time,Origin,Destination,Space Type,PCA,Guests,Purpose,Fare
1001,Ada,08:00,Elm House,Clinic,WH,Y,1,Medical,2.50
1002,Ben,08:30,Mill Lane,Clinic,AM,N,0,Work,2.50
1003,Cy,09:00,Mill Lane,Clinic,SC,N,0,Shopping,2.50
""",
        ["Ada 08:00 - wss", "Ben 08:30 - s", "Cy 09:00 - w"],
        [("pickup_time", "Req Time")],
    ),
    "level of service that is only the help at the door": (
        """\
Member,Pickup Address,Dropoff Address,Pickup Time,Level of Service,Wheelchair,Date Booked,Auth Expires
Ada,12 Wheeler St,Clinic,8:00 AM,Door to Door,Y,02/20/2026,06/30/2026
Ben,4 Gurney Road,Clinic,1:30 PM,Curb to Curb,N,02/27/2026,09/30/2026
""",
        ["Ada 08:00 - w", "Ben 13:30 - s"],
    ),
    "a mode and a separate aid": (
        """\
Trip #,Patient Name,From,To,Scheduled Pickup,Appointment,Transport Mode,Mobility Aid,# of Attendants,Child Seats,Status
1,Ada,Elm House,Clinic,08:00,09:00,Wheelchair Van,Power chair,1,0,Confirmed
2,Ben,Mill Lane,Clinic,08:30,09:30,Ambulatory,Walker,0,0,Confirmed
3,Cy,Mill Lane,Clinic,10:00,11:00,Gurney,None,2,0,Confirmed
""",
        ["Ada 08:00 09:00 ws", "Ben 08:30 09:30 s", "Cy 10:00 11:00 bss"],
    ),
    "a return time on the same row": (
        """\
Name,Pickup,Drop-off,Pick Up Time,Return Time,W/C,Escort?,Number of Escorts
Ada,Elm House,Clinic,08:00,13:00,Yes,Y,2
Ben,Mill Lane,Clinic,08:30,will call,No,Y,
Cy,Mill Lane,Clinic,09:00,one way,No,N,0
""",
        ["Ada 08:00 - wss", "Ada 13:00 - wss", "Ben 08:30 - ss", "Cy 09:00 - s"],
    ),
    "a will-call flag and a dummy time": (
        """\
Trip Number,Member Name,Appt Date,Pick Up Street,Drop Off Street,Requested PU Tm,Appt Time,Will Call Flag,Vehicle Type,Number of Additional Passengers,Trip Mileage
KX1A,Ada,2026-03-16 00:00:00,Elm House,Clinic,08:00,09:00,N,Wheelchair,1,3
KX1B,Ada,2026-03-16 00:00:00,Clinic,Elm House,23:59,,Y,Wheelchair,1,3
KX2A,Ben,2026-03-16 00:00:00,Mill Lane,Clinic,10:00,10:40,N,Sedan,0,12
""",
        ["Ada 08:00 09:00 ws", "Ben 10:00 10:40 s"],
    ),
    "a count for each kind of rider": (
        """\
Group,Name,From,To,Pickup time,Ambulatory,Wheelchairs,Stretchers,Total Riders
A,Day club,Elm House,Clinic,08:00,2,1,0,3
B,Ben,Mill Lane,Clinic,08:30,0,0,1,1
""",
        ["Day club 08:00 - wss", "Ben 08:30 - b"],
    ),
    "airline codes, with semicolons and a title": (
        """\
Assistance list;;;;;
Ref;Passenger;From;To;Ready time;SSR
R1;Ada;Elm House;Clinic;08:00;WCHR
R2;Ben;Mill Lane;Clinic;08:30;
R3;Cy;Mill Lane;Clinic;09:00;STCR
""",
        ["Ada 08:00 - w", "Ben 08:30 - s", "Cy 09:00 - b"],
    ),
    "billing codes": (
        """\
Recipient Name,Medicaid ID,Pickup Location,Destination,Appointment Time,Procedure Code,Payer,Units
Ada,00120034,Elm House,Clinic,09:00,A0130,Medicaid,2
Ben,00120815,Mill Lane,Clinic,09:30,A0100,WC,14
""",
        ["Ada - 09:00 w", "Ben - 09:30 s"],
    ),
    "companions inside the mobility": (
        """\
Service User,Name,Collect from,To,Collection time,Mobility,Postcode,Carer phone
71,Ada,Elm House,Clinic,08:00,W/C + escort,WC1N 3JH,01632 960001
72,Ben,Mill Lane,Clinic,08:30,AMB+2,LS2 7EW,01632 960002
73,Cy,Mill Lane,Clinic,09:00,Walks with stick,LS2 7EW,
""",
        ["Ada 08:00 - ws", "Ben 08:30 - sss", "Cy 09:00 - s"],
    ),
    "words that only look like needs": (
        """\
Name,From,To,Pickup time,Session,Leg,Home Address,Doctor,Reason,Comments,Birth Date,Created At,Actual Pickup,Zone,Age,Member No
Ada,12 Wheeler St,Clinic,08:00,AM,A,12 Wheeler St,Dr Gurney,Wheelchair clinic,No wheelchair needed,1941-04-03,2026-03-01 09:12,08:04,2,84,0815
Ben,4 Gurney Road,Clinic,08:30,AM,A,4 Gurney Road,Dr Chair,X-ray,"Escort to the door, call carer first",1958-11-30,2026-03-02 16:40,08:31,3,67,0932
Cy,Mill Lane,Clinic,09:00,AM,A,Berliner Str 4,Dr West,Dialysis,Daughter will call to confirm,1950-01-01,2026-03-02 17:00,09:00,1,76,0417
""",
        ["Ada 08:00 - s", "Ben 08:30 - s", "Cy 09:00 - s"],
    ),
    "a dispatch list that repeats itself": (
        """\
Name,From,To,Pickup time,Mobility,Attendants,Attendant Name,Vehicle,Total Passengers,PCA Eligible,Special Instructions,ETA,Travel Time
Ada,Elm House,Clinic,08:00,Wheelchair,1,Jo,Wheelchair van,2,Y,Wheelchair is wide; travels with attendant,08:20,20
Ben,Mill Lane,Clinic,08:30,Ambulatory,0,,Wheelchair van,1,Y,Meet at the wheelchair ramp,08:50,20
""",
        ["Ada 08:00 - ws", "Ben 08:30 - s"],
    ),
    "headings of a database": (
        """\
TRIP_ID|RIDER_NAME|SVC_DT|PU_ADDR|DO_ADDR|PU_TM|APPT_TM|WC_IND|STRETCHER_IND|ESCORT_CNT|ATTENDANT_CNT
1|Ada|20260316|Elm House|Clinic|800|1330|1|0|1|1
2|Ben|20260316|Mill Lane|Clinic|1200|1245|0|1|0|0
""",
        ["Ada 08:00 13:30 wss", "Ben 12:00 12:45 b"],
    ),
    "a type of wheelchair": (
        """\
Student,From,To,Day,Pickup Window,Wheelchair Type,Aide Required
Ada,Elm House,Clinic,Mon,0800-0815,Standard,Yes
Ben,Mill Lane,Clinic,Mon,0830-0845,None,No
Cy,Mill Lane,Clinic,Mon,0900-0915,Power,No
""",
        ["Ada 08:00 - ws", "Ben 08:30 - s", "Cy 09:00 - w"],
    ),
}
