# The one list of protocols. NAME is the file NAME.c, or a folder, and defines the descriptor lw_NAME with "_"
# for "-". The window offers them in this order, and a new segment gets the first of its shape. Add to the end:
# the order of their attributes is part of saved files.
protocols = [
  'token-ring',
  'ieee-802-5',
  'ring-bus',
  'fddi',
  'csma-cd',
  'link',
  'can',
  'tdma',
  'ieee-802-11',
  'plca',
  'aloha',
]

protocols_sources = files('list.c')
subdir('shared')
descriptors = []
foreach name : protocols
  if import('fs').is_dir(name)
    subdir(name)
  else
    protocols_sources += files(name + '.c')
  endif
  descriptors += 'lw_' + name.underscorify()
endforeach
configure_file(output: 'members.h', configuration: {
  'LW_DESCRIPTORS': ', '.join(descriptors),
  'LW_DESCRIPTOR_ADDRESSES': '&' + ', &'.join(descriptors),
})

protocols_uses = [sim_dep, analytic_dep]
protocols_dep = declare_dependency(
  link_with: static_library('lw-protocols', protocols_sources, include_directories: includes, dependencies: protocols_uses),
  include_directories: includes,
  dependencies: protocols_uses,
)
