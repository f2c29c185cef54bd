id: pod
title: { English (en): Point of distribution, Español (es): Punto de distribución }
description:
  English (en): Where supplies are handed out
  Español (es): Donde se reparten suministros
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
    label: { English (en): "Is it open?", Español (es): "¿Está abierto?" }
    required: true

  - name: commodities
    type: select_multiple
    list: commodities
    label: { English (en): "What does it have?", Español (es): "¿Qué tiene?" }
    relevant: ${condition} = 'green' or ${condition} = 'yellow'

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
    - { name: green, label: { English (en): Open, Español (es): Abierto }, symbol: green }
    - name: yellow
      label: { English (en): Limited or emergency use, Español (es): Uso limitado o de emergencia }
      symbol: yellow
    - { name: red, label: { English (en): Closed, Español (es): Cerrado }, symbol: red }
  commodities:
    - { name: water, label: { English (en): Water, Español (es): Agua } }
    - { name: food, label: { English (en): Food, Español (es): Alimentos } }
    - { name: ice, label: { English (en): Ice, Español (es): Hielo } }
    - { name: tarps, label: { English (en): Tarps, Español (es): Lonas o toldos } }
    - name: hygiene
      label:
        English (en): Hygiene and baby supplies
        Español (es): Artículos de higiene y para bebés
    - { name: cleanup, label: { English (en): Clean-up kits, Español (es): Artículos de limpieza } }

feeds:
  - collection: pods
    status: ${condition}
    attributes:
      name: ${name}
      address: ${address}
      commodities: ${commodities}
      poc: ${poc}
