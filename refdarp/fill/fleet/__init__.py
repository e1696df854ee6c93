"""The golden cases of heterogeneous fleets. Start reading at `cases`."""
