from shadowbook_desktop.app import main

main()
