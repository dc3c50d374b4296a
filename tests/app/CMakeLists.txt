proxlens_glob(support_sources support/*.cpp)
add_library(proxlens_app_support STATIC ${support_sources})
target_link_libraries(proxlens_app_support PUBLIC proxlens_test_support)
add_dependencies(proxlens_app_support proxlens-cli)

proxlens_add_suites(app proxlens_app_support)
add_dependencies(install_test proxlens)
