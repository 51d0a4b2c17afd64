add_stage(Link ReconfigureSupport ${CMAKE_DL_LIBS})
