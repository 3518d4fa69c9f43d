"""The `arbordom` command."""

from arbordom._cli.starting import loading


def main() -> None:
    """Run the command with the process's arguments."""
    with loading():
        from arbordom._cli.app import app
        from arbordom._cli.console import guarded
    guarded(app)
