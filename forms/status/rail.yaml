id: rail
title: { English (en): Railroad, Español (es): Ferrocarril }
description: { English (en): Whether trains can pass, Español (es): Si pueden pasar los trenes }
audience: []
languages: [English (en), Español (es)]
report_name: ${owner}

questions:
  - name: owner
    type: text
    label: { English (en): "Which railroad?", Español (es): "¿Qué ferrocarril?" }
    required: true

  - name: condition
    type: select_one
    list: condition
    label: { English (en): "Can trains pass?", Español (es): "¿Pueden pasar los trenes?" }
    required: true

  - name: community_impact
    type: select_multiple
    list: community_impact
    label:
      English (en): Does it endanger people nearby?
      Español (es): ¿Pone en peligro a la gente cercana?

  - name: bridge_status
    type: select_one
    list: bridge_status
    label: { English (en): "Is there a bridge here?", Español (es): "¿Hay un puente aquí?" }

  - name: stranded_train
    type: select_one
    list: yes_no
    label: { English (en): "Is a train stranded?", Español (es): "¿Hay un tren varado?" }
    appearance: horizontal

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
  community_impact:
    - name: hazmat
      label:
        English (en): Hazardous material is leaking
        Español (es): Hay una fuga de material peligroso
    - { name: fire, label: { English (en): Fire, Español (es): Incendio } }
    - name: crossing
      label: { English (en): A crossing is blocked, Español (es): Un cruce está bloqueado }
  bridge_status:
    - { name: none, label: { English (en): No bridge, Español (es): No hay puente } }
    - name: sound
      label: { English (en): "Yes, it looks sound", Español (es): "Sí, se ve firme" }
    - name: damaged
      label: { English (en): "Yes, it is damaged", Español (es): "Sí, está dañado" }
    - { name: down, label: { English (en): "Yes, it is down", Español (es): "Sí, se cayó" } }
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }

feeds:
  - collection: rail
    status: ${condition}
    attributes:
      owner: ${owner}
      community_impact: ${community_impact}
      bridge_status: ${bridge_status}
      stranded_train: ${stranded_train}
