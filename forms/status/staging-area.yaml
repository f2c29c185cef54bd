id: staging-area
title: { English (en): Staging area, Español (es): Área de concentración }
description:
  English (en): Where crews and equipment gather
  Español (es): Donde se reúnen las brigadas y el equipo
audience: []
languages: [English (en), Español (es)]
report_name: ${name}

questions:
  - name: name
    type: text
    label: { English (en): Its name, Español (es): Nombre }
    required: true

  - name: address
    type: text
    label: { English (en): Address, Español (es): Dirección }

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "Is it open?", Español (es): "¿Está abierta?" }
    required: true

  - name: type
    type: select_multiple
    list: type
    label: { English (en): "What is staged there?", Español (es): "¿Qué se concentra allí?" }

  - name: electricity
    type: select_one
    list: yes_no_unknown
    label: { English (en): "Does it have power?", Español (es): "¿Tiene electricidad?" }
    appearance: horizontal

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
  condition:
    - { name: green, label: { English (en): Open, Español (es): Abierta }, symbol: green }
    - name: yellow
      label: { English (en): Limited or emergency use, Español (es): Uso limitado o de emergencia }
      symbol: yellow
    - { name: red, label: { English (en): Closed, Español (es): Cerrada }, symbol: red }
  type:
    - { name: vehicle, label: { English (en): Vehicles, Español (es): Vehículos } }
    - { name: personnel, label: { English (en): People, Español (es): Personas } }
    - { name: equipment, label: { English (en): Equipment, Español (es): Equipo } }
  yes_no_unknown:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }
    - { name: unknown, label: { English (en): Not known, Español (es): No se sabe } }

feeds:
  - collection: staging-areas
    status: ${condition}
    attributes:
      name: ${name}
      address: ${address}
      type: ${type}
      electricity: ${electricity}
      poc: ${poc}
