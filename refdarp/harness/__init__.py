"""The verification harness: it sends requests to an implementation, and judges the answers.

Start reading at `protocol/messages`, then `runner/verify`. Each row imports only from those below.

| Module        | Its job                                                         |
|---------------|-----------------------------------------------------------------|
| `testing`     | the tests that users run on a Python backend                    |
| `runner/`     | runs `verify` and `fuzz`, and writes their reports              |
| `diagnosis/`  | says what can be shown about the cause of a failure             |
| `generators/` | makes random inputs, and shrinks those that fail                |
| `protocol/`   | the messages, the right answers, and the comparison with them   |

`strategies` exports the Hypothesis strategies. The other loose files and `fleet/` only keep the
import paths of earlier releases typed.
"""
