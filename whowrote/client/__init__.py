"""A typed client of the service. Each module adds the methods for one part of the API."""

from whowrote.client.attribution import AttributionMethods
from whowrote.client.authors import AuthorMethods
from whowrote.client.corpora import CorpusMethods
from whowrote.client.grouping import GroupingMethods
from whowrote.client.jobs import JobMethods
from whowrote.client.segmentation import SegmentationMethods
from whowrote.client.texts import TextMethods
from whowrote.client.verification import VerificationMethods
from whowrote.client.words import WordMethods


class Client(
    AttributionMethods,
    VerificationMethods,
    SegmentationMethods,
    GroupingMethods,
    TextMethods,
    WordMethods,
    AuthorMethods,
    CorpusMethods,
    JobMethods,
):
    """Calls a running whowrote service, and gives its answers as typed objects.

    Parameters
    ----------
    url : str
        The service's address, with any sub-path.
    key : str, optional
        One of the service's keys.
    corpus : str
        The corpus to work on. The attribute of that name may be changed later.
    timeout : float, optional
        Seconds to wait for an answer. By default there is no limit, since a large upload is
        fitted before it is answered.
    transport : httpx.BaseTransport, optional
        Replaces the connection, for retries or a client certificate.

    Raises
    ------
    WhowroteError
        From any method, with the `code` and `detail` of the service's problem.

    Examples
    --------
    >>> with Client("http://localhost:8000", corpus="novels") as client:  # doctest: +SKIP
    ...     client.attribute("It is a truth universally acknowledged...").author
    'Austen'
    """
