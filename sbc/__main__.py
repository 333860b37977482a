from sbc.cli import main

main()
