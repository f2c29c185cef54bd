id: shelter
title: { English (en): Shelter status, Español (es): Estado de un refugio }
description:
  English (en): Whether it is open, and how full
  Español (es): Si está abierto, y qué tan lleno
languages: [English (en), Español (es)]
report_name: ${name}

questions:
  - name: name
    type: text
    label: { English (en): Shelter name, Español (es): Nombre del refugio }
    required: true

  - name: address
    type: text
    label: { English (en): Address, Español (es): Dirección }

  - name: open
    type: select_one
    list: open
    label: { English (en): "Is it open?", Español (es): "¿Está abierto?" }
    required: true

  - name: capacity
    type: integer
    label:
      English (en): How many people can it hold?
      Español (es): ¿Cuántas personas caben?
    relevant: ${open} = 'yes'
    required: true
    constraint: . > 0
    constraint_message: { English (en): Enter 1 or more., Español (es): Escriba 1 o más. }

  - name: occupancy
    type: integer
    label:
      English (en): How many people are there now?
      Español (es): ¿Cuántas personas hay ahora?
    relevant: ${open} = 'yes'
    required: true
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: pets
    type: select_one
    list: pets
    label: { English (en): "Does it take pets?", Español (es): "¿Acepta mascotas?" }
    relevant: ${open} = 'yes'

  - name: needs
    type: select_multiple
    list: needs
    label: { English (en): "What is running short?", Español (es): "¿Qué está escaseando?" }
    relevant: ${open} = 'yes'

  - name: poc
    type: text
    label: { English (en): Contact name and phone, Español (es): Nombre y teléfono de contacto }
    private: true

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: notes
    type: text
    label: { English (en): Notes, Español (es): Notas }
    appearance: multiline

lists:
  open:
    - { name: "yes", label: { English (en): Open, Español (es): Abierto } }
    - { name: "no", label: { English (en): Closed, Español (es): Cerrado } }
  pets:
    - { name: "yes", label: { English (en): Takes pets, Español (es): Acepta mascotas } }
    - { name: "no", label: { English (en): No pets, Español (es): No acepta mascotas } }
  needs:
    - { name: water, label: { English (en): Drinking water, Español (es): Agua potable } }
    - { name: food, label: { English (en): Food, Español (es): Alimentos } }
    - { name: cots, label: { English (en): Cots or blankets, Español (es): Catres o mantas } }
    - { name: medical, label: { English (en): Medical care, Español (es): Atención médica } }
    - name: power
      label: { English (en): Power or fuel, Español (es): Electricidad o combustible }
    - { name: staff, label: { English (en): Staff, Español (es): Personal } }

feeds:
  - collection: shelters
    status: >-
      if(${open} = 'no', 'green',
      if(${occupancy} >= ${capacity}, 'red',
      if(${occupancy} > ${capacity} div 2, 'yellow', 'green')))
    attributes:
      name: ${name}
      address: ${address}
      poc: ${poc}
      open: ${open}
      capacity: ${capacity}
      occupancy: ${occupancy}
      pets: ${pets}
