name: Windows installer

on: [push, workflow_dispatch]

jobs:
  installer:
    runs-on: windows-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: choco install nsis --yes --no-progress
      - name: Build the bundle, try it, and compile the installer
        run: python installer/run.py bundle
      - name: Install, upgrade, try and uninstall
        shell: pwsh
        run: |
          $setup = (Get-Item dist/Shadowbook-*-setup.exe).FullName
          $folder = "$env:LOCALAPPDATA\Programs\Shadowbook"
          Start-Process $setup /S -Wait
          & "$folder\shadowbook.exe" demo "$folder\books"
          Start-Process $setup /S -Wait
          python installer/run.py bundle $folder
          if ($LASTEXITCODE) { throw "The installed program failed." }
          if (-not (Test-Path "HKCU:\Software\Classes\.shadowbook")) { throw "No file type." }
          if (-not (Test-Path "$env:APPDATA\Microsoft\Windows\Start Menu\Programs\Shadowbook.lnk")) { throw "No Start menu entry." }
          Start-Process "$folder\uninstall-shadowbook.exe" "/S _?=$folder" -Wait
          if (Test-Path "$folder\shadowbook.exe") { throw "The program is still there." }
          if (-not (Test-Path "$folder\books\Sample Supplier.shadowbook")) { throw "A book was removed." }
      - uses: actions/upload-artifact@v4
        with:
          name: installer
          path: dist/Shadowbook-*-setup.exe
      - name: Run the tests
        run: python installer/run.py test
