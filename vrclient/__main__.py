from vrclient.cli.main import main

main()
