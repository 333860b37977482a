"""One file for each subcommand of `sbc`."""
