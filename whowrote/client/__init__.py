"""A typed client of the service. Each module adds the methods for one part of the API."""

from whowrote.client.corpora import CorpusMethods
from whowrote.client.questions import QuestionMethods
from whowrote.client.texts import TextMethods


class Client(QuestionMethods, TextMethods, CorpusMethods):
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
