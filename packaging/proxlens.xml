<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-proxlens-project">
    <comment>ProxLens project</comment>
    <icon name="proxlens"/>
    <glob pattern="*.proxlens"/>
  </mime-type>
  <mime-type type="application/x-numpy-array">
    <comment>NumPy array</comment>
    <magic>
      <match type="string" offset="0" value="\x93NUMPY"/>
    </magic>
    <glob pattern="*.npy"/>
  </mime-type>
  <mime-type type="image/x-xisf">
    <comment>XISF image</comment>
    <magic>
      <match type="string" offset="0" value="XISF0100"/>
    </magic>
    <glob pattern="*.xisf"/>
  </mime-type>
  <mime-type type="image/x-mrc">
    <comment>MRC image or map</comment>
    <glob pattern="*.mrc"/>
    <glob pattern="*.mrcs"/>
  </mime-type>
  <mime-type type="image/x-deltavision">
    <comment>DeltaVision stack</comment>
    <magic>
      <match type="little16" offset="96" value="0xc0a0"/>
    </magic>
    <glob pattern="*.dv"/>
  </mime-type>
  <mime-type type="image/x-zeiss-lsm">
    <comment>Zeiss LSM stack</comment>
    <sub-class-of type="image/tiff"/>
    <glob pattern="*.lsm"/>
  </mime-type>
  <mime-type type="application/x-ome-companion">
    <comment>OME companion file</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.companion.ome"/>
  </mime-type>
  <mime-type type="application/x-matlab-data">
    <comment>MATLAB data</comment>
    <magic>
      <match type="string" offset="0" value="MATLAB 5.0 MAT"/>
      <match type="string" offset="0" value="MATLAB 7.3 MAT"/>
    </magic>
    <glob pattern="*.mat"/>
  </mime-type>
</mime-info>
