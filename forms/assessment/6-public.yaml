# The level is a guess from what was seen, and counts only once the EOC has verified the report.

id: public
title:
  English (en): Report damage
  Español (es): Reportar daños
description:
  English (en): Tell us what you see at your home or business
  Español (es): Cuéntenos lo que ve en su casa o negocio
audience: [public]
languages: [English (en), Español (es)]
report_name: ${address}

questions:
  - name: danger
    type: note
    label:
      English (en): If anyone is hurt or in danger, call 911 now. This report does not bring help. Do not enter a damaged building.
      Español (es): Si alguien está herido o en peligro, llame ya al 911. Este reporte no envía ayuda. No entre en un edificio dañado.

  - name: building
    type: select_one
    list: building
    label:
      English (en): What was damaged?
      Español (es): ¿Qué se dañó?
    required: true

  - name: address
    type: text
    label:
      English (en): What is its address?
      Español (es): ¿Cuál es la dirección?
    required: true

  - name: seen
    type: select_one
    list: seen
    label:
      English (en): What do you see?
      Español (es): ¿Qué ve?
    required: true

  - name: water
    type: select_one
    list: water
    label:
      English (en): Did water get in?
      Español (es): ¿Entró agua?
    required: true

  - name: damage
    type: calculate
    calculation: >-
      if(${seen} = 'fallen' or ${water} = 'ceiling', 'destroyed',
      if(${seen} = 'broken' or ${water} = 'high', 'major',
      if(${seen} = 'holes' or ${water} = 'low', 'minor',
      if(${seen} = 'small' or ${water} = 'under', 'affected',
      if(${seen} = 'nothing', 'none', 'inaccessible')))))

  - name: photos
    type: image
    label:
      English (en): Photos
      Español (es): Fotos
    hint:
      English (en): Only if it is safe to take them
      Español (es): Solo si puede tomarlas sin peligro

  - name: notes
    type: text
    label:
      English (en): Anything else?
      Español (es): ¿Algo más?
    appearance: multiline
    private: true

  - name: contact
    type: text
    label:
      English (en): Your name and phone, if we may call you
      Español (es): Su nombre y teléfono, si podemos llamarle
    private: true

lists:
  building:
    - name: single
      label:
        English (en): A house
        Español (es): Una casa
    - name: multi
      label:
        English (en): An apartment
        Español (es): Un apartamento
    - name: manufactured
      label:
        English (en): A mobile home
        Español (es): Una casa móvil
    - name: other
      label:
        English (en): A business or other building
        Español (es): Un negocio u otro edificio
  seen:
    - name: nothing
      label:
        English (en): Roof and walls look fine
        Español (es): El techo y las paredes se ven bien
    - name: small
      label:
        English (en): A few shingles, gutters or siding are off
        Español (es): Faltan algunas tejas, canaletas o revestimiento
    - name: holes
      label:
        English (en): Broken windows, cracks or small holes
        Español (es): Ventanas rotas, grietas o agujeros pequeños
    - name: broken
      label:
        English (en): Part of the roof or a wall is gone
        Español (es): Falta parte del techo o de una pared
    - name: fallen
      label:
        English (en): It has fallen or burned down
        Español (es): Se derrumbó o se quemó por completo
    - name: unseen
      label:
        English (en): I cannot see it
        Español (es): No puedo verlo
  water:
    - name: none
      label:
        English (en): No, or I do not know
        Español (es): No, o no lo sé
    - name: under
      label:
        English (en): Only in the basement or under the floor
        Español (es): Solo en el sótano o debajo del piso
    - name: low
      label:
        English (en): Yes, below the electrical outlets
        Español (es): Sí, por debajo de los enchufes
    - name: high
      label:
        English (en): Yes, up to the outlets or higher
        Español (es): Sí, hasta los enchufes o más
    - name: ceiling
      label:
        English (en): Yes, up to the ceiling
        Español (es): Sí, hasta el techo

feeds:
  - collection: damage
    damage: ${damage}
    attributes:
      structure: jr:choice-name(${building}, '${building}')
      address: ${address}
      notes: ${notes}
      dwelling: ${building}
