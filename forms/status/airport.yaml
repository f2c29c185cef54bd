id: airport
title: { English (en): Airport, Español (es): Aeropuerto }
description:
  English (en): What it can land and handle
  Español (es): Qué puede recibir y manejar
audience: []
languages: [English (en), Español (es)]
report_name: ${airport}

questions:
  - name: airport
    type: text
    label: { English (en): Airport name or code, Español (es): Nombre o código del aeropuerto }
    required: true

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "Is it open?", Español (es): "¿Está abierto?" }
    required: true

  - name: capability
    type: group
    label: { English (en): What it has now, Español (es): Lo que tiene ahora }
    relevant: ${condition} = 'green' or ${condition} = 'yellow'
    questions:
      - name: runway_feet
        type: integer
        label: { English (en): Feet of usable runway, Español (es): Pies de pista utilizable }
        constraint: . >= 0
        constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

      - name: maximum_on_ground
        type: integer
        label:
          English (en): Most aircraft on the ground at once
          Español (es): Máximo de aeronaves en tierra a la vez
        constraint: . >= 0
        constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

      - name: ramp_capacity
        type: text
        label: { English (en): Room on the ramp, Español (es): Espacio en la plataforma }

      - name: fuel
        type: select_one
        list: yes_no_unknown
        label: { English (en): Fuel, Español (es): Combustible }
        appearance: horizontal

      - name: handling_equipment
        type: select_one
        list: yes_no_unknown
        label: { English (en): Cargo handling equipment, Español (es): Equipo para manejar carga }
        appearance: horizontal

      - name: security
        type: select_one
        list: yes_no_unknown
        label: { English (en): Security, Español (es): Seguridad }
        appearance: horizontal

      - name: maintenance
        type: select_one
        list: yes_no_unknown
        label: { English (en): Maintenance, Español (es): Mantenimiento }
        appearance: horizontal

      - name: staffing_and_hours
        type: text
        label: { English (en): Staff and hours, Español (es): Personal y horario }

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: notes
    type: text
    label: { English (en): Notes, Español (es): Notas }
    appearance: multiline

lists:
  condition:
    - { name: green, label: { English (en): Open, Español (es): Abierto }, symbol: green }
    - name: yellow
      label: { English (en): Limited or emergency use, Español (es): Uso limitado o de emergencia }
      symbol: yellow
    - { name: red, label: { English (en): Closed, Español (es): Cerrado }, symbol: red }
  yes_no_unknown:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }
    - { name: unknown, label: { English (en): Not known, Español (es): No se sabe } }

feeds:
  - collection: air
    status: ${condition}
    attributes:
      airport: ${airport}
      runway_feet: ${runway_feet}
      maximum_on_ground: ${maximum_on_ground}
      ramp_capacity: ${ramp_capacity}
      fuel: ${fuel}
      handling_equipment: ${handling_equipment}
      security: ${security}
      maintenance: ${maintenance}
      staffing_and_hours: ${staffing_and_hours}
