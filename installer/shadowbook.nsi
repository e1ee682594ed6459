; A per-user installer: it needs no administrator. /S installs or uninstalls silently.
; bundle.py passes VERSION, BUNDLE, ICON and OUTPUT.
; CHECK_ONLY makes it 64-bit, which is what Wine can run, and leaves it uncompressed.
RequestExecutionLevel user
!ifdef CHECK_ONLY
  Target amd64-unicode
  SetCompress off
!else
  Unicode true
  SetCompressor /SOLID lzma
!endif
ManifestDPIAware true
!include MUI2.nsh
!include LogicLib.nsh
!include TextFunc.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Shadowbook"
!define WINDOW "$INSTDIR\shadowbook-desktop.exe"
!define UNINSTALLER "$INSTDIR\uninstall-shadowbook.exe"
; bundle.py lists every file, and then every folder with a backslash after it, deepest first.
!define INSTALLED "$INSTDIR\shadowbook-installed.txt"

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

; A running program cannot be opened for writing. Nothing is removed until both are known closed.
!macro RequireClosed program
  ${If} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${If} ${Errors}
      MessageBox MB_OK|MB_ICONEXCLAMATION "Close Shadowbook, then try again." /SD IDOK
      SetErrorLevel 2
      Abort
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

; Only what was installed is removed, so books and other programs in the folder are left alone.
!macro RemoveProgram
  !insertmacro RequireClosed "${WINDOW}"
  !insertmacro RequireClosed "$INSTDIR\shadowbook.exe"
  ${If} ${FileExists} "${INSTALLED}"
    FileOpen $0 "${INSTALLED}" r
    ${Do}
      FileRead $0 $1
      ${TrimNewLines} $1 $1
      StrCpy $2 $1 "" -1
      ${If} $1 == ""
        ${Break}
      ${ElseIf} $2 == "\"
        RMDir "$INSTDIR\$1"
      ${Else}
        Delete "$INSTDIR\$1"
      ${EndIf}
    ${Loop}
    FileClose $0
    Delete "${INSTALLED}"
  ${EndIf}
!macroend

; Version 1.0 kept no list, and had its libraries in _internal, which other programs use too.
!macro RemoveUnlistedLibraries
  ${If} ${FileExists} "$INSTDIR\_internal\shadowbook_resources\*"
    StrCpy $2 "ours"
    FindFirst $0 $1 "$INSTDIR\*.exe"
    ${DoUntil} $1 == ""
      ${If} $1 != "shadowbook.exe"
      ${AndIf} $1 != "shadowbook-desktop.exe"
      ${AndIf} $1 != "uninstall.exe"
        StrCpy $2 "shared"
      ${EndIf}
      FindNext $0 $1
    ${Loop}
    FindClose $0
    ${If} $2 == "ours"
      RMDir /r "$INSTDIR\_internal"
      Delete "$INSTDIR\uninstall.exe"
    ${EndIf}
  ${EndIf}
!macroend

!macro RefreshFileTypes
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
  !insertmacro RemoveProgram
  !insertmacro RemoveUnlistedLibraries
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "${UNINSTALLER}"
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
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"${UNINSTALLER}"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"${UNINSTALLER}" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  Delete "${UNINSTALLER}"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Shadowbook.lnk"
  DeleteRegKey HKCU "Software\Classes\.shadowbook"
  DeleteRegKey HKCU "Software\Classes\Shadowbook.Book"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshFileTypes
SectionEnd
