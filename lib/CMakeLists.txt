# The stages, lowest first. Each depends only on those above it in this list.
add_subdirectory(Logic)
add_subdirectory(Support)
add_subdirectory(Frontend)
add_subdirectory(Rewrite)
add_subdirectory(Report)
add_subdirectory(Model)
add_subdirectory(Link)
add_subdirectory(Driver)
