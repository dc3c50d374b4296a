<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.proxlens.ProxLens</id>
  <name>ProxLens</name>
  <summary>Deblur images and watch the optimisation at work</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <description>
    <p>
      ProxLens restores blurred photographs, astronomical frames and microscope stacks. The picture
      sharpens as you watch, beside live curves of the method that restores it.
    </p>
    <p>
      It compares methods and their settings, reproduces the experiments of five papers on
      forward-backward optimisation, and has lessons for teaching. A command line does the same
      work without a display.
    </p>
  </description>
  <launchable type="desktop-id">proxlens.desktop</launchable>
  <provides>
    <binary>proxlens</binary>
    <binary>proxlens-cli</binary>
    <mediatype>application/x-proxlens-project</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
