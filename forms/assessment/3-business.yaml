id: business
title: { English (en): Business, Español (es): Negocio }
description:
  English (en): Damage to a shop, office, farm or plant
  Español (es): Daños a una tienda, oficina, finca o fábrica
languages: [English (en), Español (es)]
report_name: ${name}

questions:
  - name: name
    type: text
    label: { English (en): Business name, Español (es): Nombre del negocio }
    required: true

  - name: address
    type: text
    label: { English (en): Address, Español (es): Dirección }
    appearance: same-street

  - name: sector
    type: select_one
    list: sector
    label:
      English (en): What kind of business is it?
      Español (es): ¿Qué tipo de negocio es?
    appearance: minimal

  - name: damage
    type: select_one
    list: levels
    guidance_hint:
      English (en): |-
        Affected also: water only in a crawlspace or an unfinished basement.
        Major also: lower water that stood long, was contaminated or ruined basement equipment; a mobile home off its piers, or with heavy roof damage.
        Destroyed also: two or more structural parts have failed, or it is in imminent danger, as from a landslide.
      Español (es): |-
        También es Afectado: agua solo bajo la casa o en un sótano sin terminar.
        También es Daño mayor: agua más baja que duró mucho, estaba contaminada o arruinó equipos del sótano; una casa móvil fuera de sus pilares, o con el techo muy dañado.
        También es Destruido: fallaron dos o más partes de la estructura, o está en peligro inminente, como por un deslizamiento.
    label:
      English (en): How bad is the damage to the building?
      Español (es): ¿Qué tan grave es el daño al edificio?
    required: true

  - name: cause
    type: select_one
    list: cause
    label: { English (en): "What caused it?", Español (es): "¿Qué lo causó?" }
    relevant: ${damage} != 'none'
    default: ${last-saved#cause}

  - name: open
    type: select_one
    list: open
    label: { English (en): "Is it open?", Español (es): "¿Está abierto?" }
    required: true

  - name: employees
    type: integer
    label:
      English (en): How many people work here?
      Español (es): ¿Cuántas personas trabajan aquí?
    constraint: . >= 0
    constraint_message: { English (en): Enter 0 or more., Español (es): Escriba 0 o más. }

  - name: building_loss
    type: decimal
    label:
      English (en): Loss to the building, in dollars
      Español (es): Pérdida en el edificio, en dólares
    appearance: thousands-sep
    constraint: . >= 0 and . <= 10000000000
    constraint_message:
      English (en): Enter an amount from 0 to 10 billion.
      Español (es): Escriba una cantidad entre 0 y 10 mil millones.

  - name: contents_loss
    type: decimal
    label:
      English (en): Loss of stock and equipment, in dollars
      Español (es): Pérdida de inventario y equipo, en dólares
    appearance: thousands-sep
    constraint: . >= 0 and . <= 10000000000
    constraint_message:
      English (en): Enter an amount from 0 to 10 billion.
      Español (es): Escriba una cantidad entre 0 y 10 mil millones.

  - name: insured
    type: select_one
    list: yes_no_unknown
    label: { English (en): "Is the loss insured?", Español (es): "¿El seguro cubre la pérdida?" }
    appearance: horizontal
    private: true

  - name: photos
    type: image
    label: { English (en): Photos, Español (es): Fotos }

  - name: notes
    type: text
    label: { English (en): Notes, Español (es): Notas }
    appearance: multiline

  - name: contact
    type: text
    label: { English (en): Contact name and phone, Español (es): Nombre y teléfono de contacto }
    private: true

lists:
  sector:
    - name: retail
      label: { English (en): Shop or restaurant, Español (es): Tienda o restaurante }
    - name: office
      label: { English (en): Office or services, Español (es): Oficina o servicios }
    - name: industry
      label: { English (en): Factory or warehouse, Español (es): Fábrica o almacén }
    - { name: farm, label: { English (en): Farm, Español (es): Finca o granja } }
    - name: nonprofit
      label: { English (en): Nonprofit, Español (es): Organización sin fines de lucro }
    - { name: other, label: { English (en): Something else, Español (es): Otra cosa } }
  levels:
    - { name: none, label: { English (en): No damage, Español (es): Sin daños }, symbol: green }
    - name: affected
      label: { English (en): Affected, Español (es): Afectado }
      symbol: yellow
      hint:
        English (en): Cosmetic, or water only under the floor
        Español (es): Superficial, o agua solo bajo el piso
    - name: minor
      label: { English (en): Minor, Español (es): Daño menor }
      symbol: yellow
      hint:
        English (en): "Not structural, or water below the outlets. Mobile home: only in the floor"
        Español (es): "No estructural, o agua bajo los enchufes. Casa móvil: solo en el piso"
    - name: major
      label: { English (en): Major, Español (es): Daño mayor }
      symbol: red
      hint:
        English (en): "Structural, or water up to the outlets. Mobile home: any in the rooms"
        Español (es): "Estructural, o agua hasta los enchufes. Casa móvil: agua en los cuartos"
    - name: destroyed
      label: { English (en): Destroyed, Español (es): Destruido }
      symbol: red
      hint:
        English (en): "Collapsed, or water to the ceiling. Mobile home: frame bent"
        Español (es): "Derrumbado, o agua hasta el techo. Casa móvil: chasis doblado"
    - name: inaccessible
      label: { English (en): Inaccessible, Español (es): Inaccesible }
      symbol: unknown
      hint:
        English (en): You cannot get close enough to see
        Español (es): No puede acercarse lo suficiente para ver
  cause:
    - { name: flood, label: { English (en): Flood, Español (es): Inundación } }
    - { name: wind, label: { English (en): Wind or tornado, Español (es): Viento o tornado } }
    - { name: earthquake, label: { English (en): Earthquake, Español (es): Terremoto } }
    - { name: fire, label: { English (en): Fire, Español (es): Incendio } }
    - { name: other, label: { English (en): Something else, Español (es): Otra cosa } }
  open:
    - { name: open, label: { English (en): Open as usual, Español (es): Abierto como siempre } }
    - { name: limited, label: { English (en): Open in part, Español (es): Abierto en parte } }
    - { name: closed, label: { English (en): Closed, Español (es): Cerrado } }
  yes_no_unknown:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }
    - { name: unknown, label: { English (en): Not known, Español (es): No se sabe } }

feeds:
  - collection: damage
    damage: ${damage}
    loss: if(concat(${building_loss}, ${contents_loss}) = '', '', sum(${building_loss}, ${contents_loss}))
    attributes:
      structure: "'Business'"
      business: ${name}
      address: ${address}
      notes: ${notes}
      cause: ${cause}
      dwelling: "'other'"
      insured: ${insured}
