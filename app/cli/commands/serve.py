from typing import Annotated

from typer import Option


def serve(
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Beyond loopback, set WHOWROTE_API_KEYS.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="The port to listen on.")] = 8000,
) -> None:
    """Run the service and its web page."""
    from app.api.server import serve as listen
    from app.cli.environment import announce_compiling, read_config

    announce_compiling()
    listen(read_config(), host, port)
