"""`serve`: the web page."""

from typing import Annotated

import typer

from undercut.cli import options
from undercut.errors import InputError


def register(app: typer.Typer, only: str | None) -> None:
    options.command(app, "serve", serve)


def serve(
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8050,
    host: Annotated[
        str,
        typer.Option(
            help=(
                "The address to listen on. Any but the default opens the page to the network, with "
                "no login."
            )
        ),
    ] = "127.0.0.1",
) -> int:
    """Serve the web page on this computer."""
    try:
        from undercut.web import run_server
    except ImportError:
        raise InputError(
            'the page needs the extra "web": in the project\'s folder, pip install ".[web]"'
        ) from None
    run_server(host, port)
    return 0
