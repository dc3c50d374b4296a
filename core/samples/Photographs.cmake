# The sample photographs come from scikit-image's data folder at build time; samples.cpp credits
# each.
# A wheel's build has that package on its prefix path.
find_path(PROXLENS_PHOTOGRAPHS clock_motion.png PATH_SUFFIXES skimage/data
  PATHS /usr/lib/python3/dist-packages/skimage/data NO_CMAKE_FIND_ROOT_PATH
  DOC "scikit-image's data folder, which holds the sample photographs")
if(NOT PROXLENS_PHOTOGRAPHS)
  message(FATAL_ERROR "The sample photographs were not found. Install python3-skimage, or set "
                      "PROXLENS_PHOTOGRAPHS to the folder skimage/data.")
endif()

set(photographs astronaut.png camera.png cell.png chelsea.png clock_motion.png
                hubble_deep_field.jpg)
list(TRANSFORM photographs PREPEND ${PROXLENS_PHOTOGRAPHS}/)
proxlens_embed(proxlens_problems embeddedPhotograph ${photographs})
