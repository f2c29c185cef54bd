id: fuel
title: { English (en): Fuel, Español (es): Combustible }
description:
  English (en): Whether a station or depot has any
  Español (es): Si hay en una gasolinera o un depósito
audience: []
languages: [English (en), Español (es)]
report_name: ${owner}

questions:
  - name: owner
    type: text
    label: { English (en): Station or owner, Español (es): Gasolinera o dueño }
    required: true

  - name: site_type
    type: select_one
    list: site_type
    label: { English (en): "What kind of site is it?", Español (es): "¿Qué tipo de sitio es?" }

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "Is there fuel?", Español (es): "¿Hay combustible?" }
    required: true

  - name: capacity_gallons
    type: integer
    label: { English (en): Gallons that it can hold, Español (es): Capacidad en galones }
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: serves_emergency_vehicles
    type: select_one
    list: yes_no_unknown
    label:
      English (en): Does it serve emergency vehicles?
      Español (es): ¿Abastece a vehículos de emergencia?
    appearance: horizontal

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: notes
    type: text
    label: { English (en): Notes, Español (es): Notas }
    appearance: multiline

lists:
  condition:
    - { name: green, label: { English (en): Available, Español (es): Disponible }, symbol: green }
    - { name: yellow, label: { English (en): Limited, Español (es): Hay poco }, symbol: yellow }
    - { name: red, label: { English (en): None available, Español (es): No hay }, symbol: red }
  site_type:
    - { name: station, label: { English (en): Filling station, Español (es): Gasolinera } }
    - { name: fleet, label: { English (en): Fleet yard, Español (es): Patio de flota } }
    - name: terminal
      label: { English (en): Terminal or depot, Español (es): Terminal o depósito }
  yes_no_unknown:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }
    - { name: unknown, label: { English (en): Not known, Español (es): No se sabe } }

feeds:
  - collection: fuel
    status: ${condition}
    attributes:
      owner: ${owner}
      site_type: ${site_type}
      capacity_gallons: ${capacity_gallons}
      serves_emergency_vehicles: ${serves_emergency_vehicles}
