# In the manner of ATC-20 and its wind and flood variant, from a restatement and in new words. An
# agency should check it against the current edition.

id: safety
title: { English (en): Rapid safety evaluation, Español (es): Evaluación rápida de seguridad }
description:
  English (en): Whether a building is safe to enter, and its placard
  Español (es): Si es seguro entrar en un edificio, y su rótulo
audience: []
languages: [English (en), Español (es)]
report_name: ${address}

questions:
  - name: address
    type: text
    label: { English (en): Address, Español (es): Dirección }
    appearance: same-street
    required: true

  - name: event
    type: select_one
    list: event
    label: { English (en): "What struck it?", Español (es): "¿Qué lo afectó?" }
    required: true
    default: ${last-saved#event}

  - name: inspected
    type: select_one
    list: inspected
    label: { English (en): "What did you look at?", Español (es): "¿Qué revisó?" }
    appearance: horizontal

  - name: stories
    type: integer
    label: { English (en): Stories above ground, Español (es): Pisos sobre el nivel del suelo }
    constraint: . > 0
    constraint_message: { English (en): Enter 1 or more., Español (es): Escriba 1 o más. }

  - name: construction
    type: select_one
    list: construction
    label: { English (en): "What is it built of?", Español (es): "¿De qué está construido?" }
    appearance: minimal

  - name: occupancy
    type: select_one
    list: occupancy
    label: { English (en): "What is it used for?", Español (es): "¿Para qué se usa?" }
    appearance: minimal

  - name: conditions
    type: group
    label:
      English (en): How bad is each of these?
      Español (es): ¿Qué tan grave es cada condición?
    questions:
      - name: collapse
        type: select_one
        list: severity
        label:
          English (en): Fallen in, or moved off its foundation
          Español (es): Se derrumbó o se salió de sus cimientos
        appearance: horizontal
        required: true

      - name: leaning
        type: select_one
        list: severity
        label:
          English (en): The building or one story leans
          Español (es): El edificio o un piso está inclinado
        appearance: horizontal
        required: true

      - name: racking
        type: select_one
        list: severity
        label:
          English (en): Walls pushed out of square, or other structural damage
          Español (es): Paredes descuadradas u otro daño estructural
        appearance: horizontal
        required: true

      - name: falling
        type: select_one
        list: severity
        label:
          English (en): Something could fall, such as a chimney or parapet
          Español (es): Algo podría caer, como una chimenea o un parapeto
        appearance: horizontal
        required: true

      - name: ground
        type: select_one
        list: severity
        label:
          English (en): The ground has moved or cracked
          Español (es): El terreno se movió o se agrietó
        appearance: horizontal
        required: true

      - name: scour
        type: select_one
        list: severity
        label:
          English (en): Soil washed from under the foundation
          Español (es): El agua se llevó la tierra bajo los cimientos
        appearance: horizontal
        required: true
        relevant: ${event} = 'wind_flood'

      - name: wiring
        type: select_one
        list: severity
        label:
          English (en): Wiring has been under water
          Español (es): El cableado estuvo bajo el agua
        appearance: horizontal
        required: true
        relevant: ${event} = 'wind_flood'

      - name: other
        type: select_one
        list: severity
        label: { English (en): Any other danger, Español (es): Cualquier otro peligro }
        appearance: horizontal

  - name: percent
    type: select_one
    list: percent
    label:
      English (en): How much of the building is damaged?
      Español (es): ¿Qué parte del edificio está dañada?
    appearance: minimal

  - name: placard
    type: select_one
    list: placard
    label: { English (en): "Which placard did you post?", Español (es): "¿Qué rótulo colocó?" }
    hint:
      English (en): This is your judgement. The answers above do not decide it.
      Español (es): Es su criterio. Las respuestas anteriores no lo deciden.
    required: true

  - name: restrictions
    type: text
    label: { English (en): "What use is restricted?", Español (es): "¿Qué uso está restringido?" }
    relevant: ${placard} = 'yellow'
    required: true
    appearance: multiline

  - name: uninhabitable
    type: integer
    label:
      English (en): Homes in it that cannot be lived in
      Español (es): Viviendas del edificio que no se pueden habitar
    relevant: ${placard} = 'yellow' or ${placard} = 'red'
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: barricades
    type: select_one
    list: yes_no
    label: { English (en): "Does it need barricades?", Español (es): "¿Necesita barricadas?" }
    appearance: horizontal

  - name: detailed
    type: select_one
    list: yes_no
    label:
      English (en): Should it have a detailed evaluation?
      Español (es): ¿Necesita una evaluación detallada?
    appearance: horizontal

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: notes
    type: text
    label: { English (en): Notes, Español (es): Notas }
    appearance: multiline

  - name: inspector
    type: text
    label:
      English (en): Your name or badge number
      Español (es): Su nombre o número de identificación
    private: true
    default: ${last-saved#inspector}

lists:
  event:
    - { name: earthquake, label: { English (en): Earthquake, Español (es): Terremoto } }
    - name: wind_flood
      label: { English (en): Wind or flood, Español (es): Viento o inundación }
  inspected:
    - { name: outside, label: { English (en): Outside only, Español (es): Solo por fuera } }
    - { name: both, label: { English (en): Inside too, Español (es): También por dentro } }
  construction:
    - { name: wood, label: { English (en): Wood frame, Español (es): Estructura de madera } }
    - { name: steel, label: { English (en): Steel frame, Español (es): Estructura de acero } }
    - { name: concrete, label: { English (en): Concrete, Español (es): Concreto } }
    - name: masonry
      label: { English (en): Reinforced masonry, Español (es): Mampostería reforzada }
    - name: unreinforced
      label: { English (en): Unreinforced masonry, Español (es): Mampostería sin refuerzo }
    - name: manufactured
      label: { English (en): Manufactured home, Español (es): Casa prefabricada }
    - { name: other, label: { English (en): Something else, Español (es): Otra cosa } }
  occupancy:
    - { name: home, label: { English (en): Homes, Español (es): Viviendas } }
    - name: commercial
      label: { English (en): Shops or offices, Español (es): Tiendas u oficinas }
    - { name: industrial, label: { English (en): Industry, Español (es): Industria } }
    - { name: school, label: { English (en): School, Español (es): Escuela } }
    - name: emergency
      label:
        English (en): Emergency services or care
        Español (es): Servicios de emergencia o de salud
    - name: assembly
      label: { English (en): Public gatherings, Español (es): Reuniones públicas }
    - { name: other, label: { English (en): Something else, Español (es): Otra cosa } }
  severity:
    - { name: minor, label: { English (en): Little or none, Español (es): Poco o nada } }
    - { name: moderate, label: { English (en): Moderate, Español (es): Moderada } }
    - { name: severe, label: { English (en): Severe, Español (es): Grave } }
  percent:
    - { name: none, label: { English (en): None, Español (es): Nada } }
    - { name: to_1, label: { English (en): 0 to 1 %, Español (es): 0 a 1 % } }
    - { name: to_10, label: { English (en): 1 to 10 %, Español (es): 1 a 10 % } }
    - { name: to_30, label: { English (en): 10 to 30 %, Español (es): 10 a 30 % } }
    - { name: to_60, label: { English (en): 30 to 60 %, Español (es): 30 a 60 % } }
    - { name: to_100, label: { English (en): 60 to 100 %, Español (es): 60 a 100 % } }
    - { name: all, label: { English (en): 100 %, Español (es): 100 % } }
  placard:
    - name: green
      label: { English (en): Inspected, Español (es): Inspeccionado }
      symbol: green
      hint: { English (en): No danger was found, Español (es): No se encontró ningún peligro }
    - name: yellow
      label: { English (en): Restricted Use, Español (es): Uso restringido }
      symbol: yellow
      hint: { English (en): Only some uses are safe, Español (es): Solo algunos usos son seguros }
    - name: red
      label: { English (en): Unsafe, Español (es): Inseguro }
      symbol: red
      hint: { English (en): Nobody may enter, Español (es): Nadie puede entrar }
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }

feeds:
  - collection: placards
    status: ${placard}
    attributes:
      address: ${address}
      placard: jr:choice-name(${placard}, '${placard}')
      restrictions: ${restrictions}
      uninhabitable: ${uninhabitable}
      barricades: ${barricades}
      detailed: ${detailed}
