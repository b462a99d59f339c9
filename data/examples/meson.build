# Every project of this folder; a test checks that none is left out.
examples = files(
  # Sweeps
  'campus.lanw',
  'fddi.lanw',
  'ring-and-ring-bus.lanw',
  'ring-disciplines.lanw',
  'ieee-802-5.lanw',
  'ring-bus-priorities.lanw',
  'ethernet.lanw',
  'aloha.lanw',
  'access-methods.lanw',
  'goodput.lanw',
  'wifi-rts.lanw',
  'warm-up.lanw',
  'bridged-rings.lanw',
  'three-networks.lanw',
  'local-priorities.lanw',
  'bridge-buffer.lanw',
  'can-sae.lanw',
  'can-fifo.lanw',
  'can-motors.lanw',
  'schedule.lanw',
  'plca.lanw',

  # Injection studies
  'queue-breakdowns.lanw',
  'fddi-token-loss.lanw',
  'several-faults.lanw',

  # Performability
  'two-processors.lanw',
  'replacement.lanw',
  'campus-month.lanw',

)
install_data(examples, install_dir: pkgdatadir / 'examples')
