; Installs for the current user, so it needs no administrator. scripts/package-windows defines
; VERSION, FOLDER (what to install), BUILD and INSTALLER.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh

!define CLASSES "Software\Classes"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\ProxLens"
!define PROGRAM "$INSTDIR\proxlens.exe"

Name "ProxLens ${VERSION}"
BrandingText "ProxLens ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\ProxLens"
InstallDirRegKey HKCU "${LISTING}" InstallLocation

!define MUI_ICON "${BUILD}/proxlens.ico"
!define MUI_UNICON "${BUILD}/proxlens.ico"
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!define MUI_LICENSEPAGE_BUTTON "$(^NextBtn)"
!define MUI_LICENSEPAGE_TEXT_BOTTOM "ProxLens is free software. The licences of its libraries are \
  installed with it, in the folder 'licences'."
!insertmacro MUI_PAGE_LICENSE "${FOLDER}/LICENSE.txt"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Pictures keep their usual program, and gain ProxLens under "Open with".
!macro EachPictureType action
  !insertmacro ${action} .png
  !insertmacro ${action} .jpg
  !insertmacro ${action} .jpeg
  !insertmacro ${action} .tif
  !insertmacro ${action} .tiff
  !insertmacro ${action} .bmp
  !insertmacro ${action} .webp
  !insertmacro ${action} .heic
  !insertmacro ${action} .avif
  !insertmacro ${action} .jxl
  !insertmacro ${action} .exr
  !insertmacro ${action} .dng
  !insertmacro ${action} .cr2
  !insertmacro ${action} .cr3
  !insertmacro ${action} .nef
  !insertmacro ${action} .arw
  !insertmacro ${action} .raf
  !insertmacro ${action} .orf
  !insertmacro ${action} .rw2
  !insertmacro ${action} .pef
  !insertmacro ${action} .fits
  !insertmacro ${action} .fit
  !insertmacro ${action} .fts
  !insertmacro ${action} .xisf
  !insertmacro ${action} .mrc
  !insertmacro ${action} .dv
  !insertmacro ${action} .lsm
  !insertmacro ${action} .npy
!macroend

!macro Offer extension
  WriteRegStr HKCU "${CLASSES}\${extension}\OpenWithProgids" ProxLens.Picture ""
!macroend

!macro Withdraw extension
  DeleteRegValue HKCU "${CLASSES}\${extension}\OpenWithProgids" ProxLens.Picture
  DeleteRegKey /ifempty HKCU "${CLASSES}\${extension}\OpenWithProgids"
  DeleteRegKey /ifempty HKCU "${CLASSES}\${extension}"
!macroend

!macro Describe class description
  WriteRegStr HKCU "${CLASSES}\${class}" "" "${description}"
  WriteRegStr HKCU "${CLASSES}\${class}\DefaultIcon" "" "${PROGRAM},0"
  WriteRegStr HKCU "${CLASSES}\${class}\shell\open\command" "" '"${PROGRAM}" "%1"'
!macroend

; Windows cannot replace or remove a program that is running.
!macro WaitUntilClosed
  ${DoWhile} ${FileExists} "${PROGRAM}"
    Delete "${PROGRAM}"
    ${IfNot} ${FileExists} "${PROGRAM}"
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "ProxLens is running. Close it, and try again." \
      /SD IDCANCEL IDRETRY +2
    Abort "ProxLens is running."
  ${Loop}
!macroend

Section
  !insertmacro WaitUntilClosed
  ; An earlier version removes its own files, some of which this one may not have.
  ${If} ${FileExists} "$INSTDIR\uninstall.exe"
    ExecWait '"$INSTDIR\uninstall.exe" /S _?=$INSTDIR'
  ${EndIf}
  SetOutPath "$INSTDIR"
  File /r "${FOLDER}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\ProxLens.lnk" "${PROGRAM}"

  !insertmacro Describe ProxLens.Project "ProxLens project"
  !insertmacro Describe ProxLens.Picture "Picture"
  WriteRegStr HKCU "${CLASSES}\.proxlens" "" ProxLens.Project
  !insertmacro EachPictureType Offer
  ${RefreshShellIcons}

  WriteRegStr HKCU "${LISTING}" DisplayName ProxLens
  WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTING}" DisplayIcon "${PROGRAM}"
  WriteRegStr HKCU "${LISTING}" Publisher "The ProxLens maintainers"
  WriteRegStr HKCU "${LISTING}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${LISTING}" NoModify 1
  WriteRegDWORD HKCU "${LISTING}" NoRepair 1
  ${GetSize} "$INSTDIR" /S=0K $0 $1 $2
  WriteRegDWORD HKCU "${LISTING}" EstimatedSize $0
SectionEnd

; Settings, recovered projects and classwork are the user's, and stay.
Section Uninstall
  !insertmacro WaitUntilClosed
  !include "${BUILD}/installed-files.nsh"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\ProxLens.lnk"

  !insertmacro EachPictureType Withdraw
  DeleteRegKey HKCU "${CLASSES}\.proxlens"
  DeleteRegKey HKCU "${CLASSES}\ProxLens.Project"
  DeleteRegKey HKCU "${CLASSES}\ProxLens.Picture"
  DeleteRegKey HKCU "${LISTING}"
  ${RefreshShellIcons}
SectionEnd
