proxlens_glob(support_sources support/*.cpp)
add_library(proxlens_app_support STATIC ${support_sources})
target_link_libraries(proxlens_app_support PUBLIC proxlens_test_support)
add_dependencies(proxlens_app_support proxlens-cli)

proxlens_add_suites(app console_main.cpp proxlens_app_support)
proxlens_precompile(proxlens-app-tests ${PROXLENS_STANDARD_HEADERS} <QTest>)
add_dependencies(proxlens-app-tests proxlens)
