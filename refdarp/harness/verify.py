"""An import path of earlier releases. New code uses `refdarp.harness.runner.verify`."""

from refdarp.harness.runner.verify import *  # noqa: F403
from refdarp.harness.runner.verify import AnswerVerdict, VerifyReport

Report = VerifyReport
Verdict = AnswerVerdict
