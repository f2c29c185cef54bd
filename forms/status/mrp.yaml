id: mrp
title: { English (en): Mission Ready Package, Español (es): Paquete listo para misión }
description:
  English (en): A team or resource on offer for mutual aid
  Español (es): Una brigada o un recurso que se ofrece como ayuda mutua
audience: []
languages: [English (en), Español (es)]
report_name: ${name}

questions:
  - name: name
    type: text
    label: { English (en): Its name, Español (es): Nombre }
    required: true

  - name: discipline
    type: text
    label: { English (en): Discipline, Español (es): Especialidad }
    hint:
      English (en): Search and rescue, public works, medical…
      Español (es): Búsqueda y rescate, obras públicas, atención médica…

  - name: kind
    type: select_one
    list: kind
    label:
      English (en): What kind of resource is it?
      Español (es): ¿Qué clase de recurso es?
    appearance: minimal

  - name: nims_type
    type: select_one
    list: nims_type
    label: { English (en): NIMS type, Español (es): Tipo según NIMS }
    appearance: horizontal

  - name: owner
    type: text
    label: { English (en): "Which agency owns it?", Español (es): "¿A qué agencia pertenece?" }
    required: true

  - name: home
    type: text
    label: { English (en): "Where is it based?", Español (es): "¿Dónde tiene su base?" }

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "Is it free to go?", Español (es): "¿Está libre para salir?" }
    required: true

  - name: personnel
    type: integer
    label: { English (en): "How many people?", Español (es): "¿Cuántas personas?" }
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: daily_cost
    type: decimal
    label: { English (en): "Cost a day, in dollars", Español (es): "Costo por día, en dólares" }
    appearance: thousands-sep
    constraint: . >= 0 and . <= 10000000000
    constraint_message:
      English (en): Enter an amount from 0 to 10 billion.
      Español (es): Escriba una cantidad entre 0 y 10 mil millones.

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
    - { name: green, label: { English (en): Available, Español (es): Disponible }, symbol: green }
    - name: yellow
      label: { English (en): Operating, Español (es): En operación }
      symbol: yellow
    - name: red
      label: { English (en): Not available, Español (es): No disponible }
      symbol: red
  kind:
    - { name: team, label: { English (en): Team, Español (es): Brigada } }
    - { name: personnel, label: { English (en): Personnel, Español (es): Personal } }
    - { name: equipment, label: { English (en): Equipment, Español (es): Equipo } }
    - { name: vehicle, label: { English (en): Vehicle, Español (es): Vehículo } }
    - { name: aircraft, label: { English (en): Aircraft, Español (es): Aeronave } }
  nims_type:
    - { name: "1", label: { English (en): I, Español (es): I } }
    - { name: "2", label: { English (en): II, Español (es): II } }
    - { name: "3", label: { English (en): III, Español (es): III } }
    - { name: "4", label: { English (en): IV, Español (es): IV } }

feeds:
  - collection: mrps
    status: ${condition}
    attributes:
      name: ${name}
      discipline: ${discipline}
      kind: ${kind}
      nims_type: ${nims_type}
      owner: ${owner}
      home: ${home}
      personnel: ${personnel}
      daily_cost: ${daily_cost}
      poc: ${poc}
