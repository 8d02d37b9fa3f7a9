"""`passerby convert`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vrclient.cli.log_options import LogFile, reads_logs
from vrclient.cli.options import say

if TYPE_CHECKING:
    from vrclient.logs.reading import Reading


@reads_logs
def convert(
    log: LogFile,
    out: Annotated[Path, typer.Argument(metavar="OUT.csv", help="The file to write.")],
    *,
    reading: "Reading",
) -> None:
    """Write any tracking log as Passerby's CSV."""
    from vrclient.logs.reader import read_log
    from vrclient.logs.write import write_log
    from vrclient.new_files import require_new

    require_new(out)
    read = read_log(log, reading)
    for note in read.notes:
        say(f"{log}: {note}")
    write_log(read, out)
    print(f"Wrote {read.duration:.1f} s to {out}")
