; A per-user installer: it needs no administrator. /S installs or uninstalls silently.
; bundle.py passes VERSION, BUNDLE, ICON and OUTPUT.
Unicode true
RequestExecutionLevel user
!ifdef CHECK_ONLY
  SetCompress off
!else
  SetCompressor /SOLID lzma
!endif
ManifestDPIAware true
!include MUI2.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Shadowbook"
!define WINDOW "$INSTDIR\shadowbook-desktop.exe"

Name "Shadowbook"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Shadowbook"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Only the program's own files are named, so a book kept in its folder is left alone.
!macro RemoveProgram
  IfFileExists "${WINDOW}" 0 removed
  ClearErrors
  Delete "${WINDOW}"
  Delete "$INSTDIR\shadowbook.exe"
  IfErrors 0 closed
  MessageBox MB_OK|MB_ICONEXCLAMATION "Close Shadowbook, then try again." /SD IDOK
  SetErrorLevel 2
  Abort
  closed:
  RMDir /r "$INSTDIR\_internal"
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  removed:
!macroend

!macro RefreshFileTypes
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Shadowbook.lnk" "${WINDOW}"

  WriteRegStr HKCU "Software\Classes\.shadowbook" "" "Shadowbook.Book"
  WriteRegStr HKCU "Software\Classes\Shadowbook.Book" "" "Shadowbook book"
  WriteRegStr HKCU "Software\Classes\Shadowbook.Book\DefaultIcon" "" "${WINDOW},0"
  WriteRegStr HKCU "Software\Classes\Shadowbook.Book\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro RefreshFileTypes

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Shadowbook"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "${WINDOW}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Shadowbook.lnk"
  DeleteRegKey HKCU "Software\Classes\.shadowbook"
  DeleteRegKey HKCU "Software\Classes\Shadowbook.Book"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshFileTypes
SectionEnd
