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
</mime-info>
