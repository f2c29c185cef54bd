id: road
title: { English (en): Road or bridge, Español (es): Carretera o puente }
description: { English (en): Whether traffic can pass, Español (es): Si pueden pasar los vehículos }
audience: []
languages: [English (en), Español (es)]
report_name: normalize-space(concat(${road}, ' ', ${location}))

questions:
  - name: road
    type: text
    label: { English (en): Road name or number, Español (es): Nombre o número de la carretera }
    required: true

  - name: location
    type: text
    label: { English (en): Mile marker or crossing, Español (es): "Milla, kilómetro o cruce" }

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "Can traffic pass?", Español (es): "¿Pueden pasar los vehículos?" }
    required: true

  - name: type
    type: select_one
    list: type
    label: { English (en): "What is the trouble?", Español (es): "¿Cuál es el problema?" }
    relevant: ${condition} != '' and ${condition} != 'green'

  - name: miles_closed
    type: decimal
    label: { English (en): Miles closed, Español (es): Millas cerradas }
    relevant: ${condition} = 'red'
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: draw
    type: select_one
    list: yes_no
    label:
      English (en): Do you want to mark the whole stretch?
      Español (es): ¿Quiere marcar todo el tramo?
    appearance: horizontal

  - name: extent
    type: geotrace
    label:
      English (en): The ends and bends of the stretch
      Español (es): Los extremos y las curvas del tramo
    relevant: ${draw} = 'yes'
    required: true

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: notes
    type: text
    label: { English (en): Notes, Español (es): Notas }
    appearance: multiline

lists:
  condition:
    - { name: green, label: { English (en): Passable, Español (es): Transitable }, symbol: green }
    - name: yellow
      label: { English (en): Minor delays, Español (es): Demoras leves }
      symbol: yellow
    - name: red
      label: { English (en): Closed or major delays, Español (es): Cerrado o con demoras graves }
      symbol: red
  type:
    - { name: bridge, label: { English (en): Bridge, Español (es): Puente } }
    - { name: pavement, label: { English (en): Pavement, Español (es): Pavimento } }
    - name: sinkhole
      label: { English (en): Sinkhole or slide, Español (es): Socavón o deslizamiento }
    - name: water
      label: { English (en): Water on the road, Español (es): Agua en la carretera }
    - { name: debris, label: { English (en): Debris or wires, Español (es): Escombros o cables } }
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }

feeds:
  - collection: roads
    status: ${condition}
    attributes:
      road: ${road}
      location: ${location}
      type: ${type}
      miles_closed: ${miles_closed}
