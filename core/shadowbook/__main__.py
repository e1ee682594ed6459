from shadowbook.cli import main

main()
