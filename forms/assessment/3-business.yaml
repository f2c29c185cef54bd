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
        English (en): Cosmetic damage, or water only under the floor or in an unfinished basement
        Español (es): Daños superficiales, o agua solo debajo del piso o en un sótano sin terminar
    - name: minor
      label: { English (en): Minor, Español (es): Daño menor }
      symbol: yellow
      hint:
        English (en): "Needs repair, but the structure is sound, or water below the outlets. Mobile home: water in the floor system only"
        Español (es): "Necesita reparación, pero la estructura está firme, o agua por debajo de los enchufes. Casa móvil: agua solo en la estructura del piso"
    - name: major
      label: { English (en): Major, Español (es): Daño mayor }
      symbol: red
      hint:
        English (en): "Structural damage, or water up to the outlets (lower if long-lasting, contaminated or it ruined basement equipment). Mobile home: any water in the rooms, off its piers, or heavy roof damage"
        Español (es): "Daño estructural, o agua hasta los enchufes (menos si duró mucho, estaba contaminada o arruinó equipos del sótano). Casa móvil: agua en las habitaciones, fuera de sus pilares o techo muy dañado"
    - name: destroyed
      label: { English (en): Destroyed, Español (es): Destruido }
      symbol: red
      hint:
        English (en): "Two or more structural parts failed, water up to the ceiling, or in imminent danger. Mobile home: frame bent"
        Español (es): "Fallaron dos o más partes de la estructura, agua hasta el techo, o en peligro inminente. Casa móvil: chasis doblado"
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
