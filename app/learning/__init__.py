"""What is learnt from a corpus's own held-out texts: a blend, probabilities, outsiders. No I/O."""

from app.learning.blend import Evidence, ViewEvidence
from app.learning.judging import Judgement, blend_evidence, judge
from app.learning.learnt import Learnt
from app.learning.lessons import Comparison, held_out_blend, learn, try_blend
from app.learning.outsiders import DEFAULT_UNKNOWN_PRIOR
from app.learning.svm import MOST_LINEAR_AUTHORS
from app.learning.warming import warm_up

__all__ = [
    "DEFAULT_UNKNOWN_PRIOR",
    "MOST_LINEAR_AUTHORS",
    "Comparison",
    "Evidence",
    "Judgement",
    "Learnt",
    "ViewEvidence",
    "blend_evidence",
    "held_out_blend",
    "judge",
    "learn",
    "try_blend",
    "warm_up",
]
