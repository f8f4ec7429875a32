"""The dashboard's server, as `lmd app` starts it. Takes the arguments of `streamlit run`."""

import sys

from streamlit import net_util
from streamlit.web.cli import main

from lmd_core.processes import end_with_parent
from lmd_ui.state.compiler import COMPILER

if __name__ == "__main__":
    end_with_parent()
    # Streamlit would ask an outside service for this machine's address, and has no setting against that.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    COMPILER.start()
    main(["run", *sys.argv[1:]], prog_name="streamlit")
