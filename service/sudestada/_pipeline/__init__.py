"""The stages that data go through. Each does one step when asked, so the daemon and a replay share them."""
