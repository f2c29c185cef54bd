# The level is a guess from what was seen, and counts only once the EOC has verified the report.
# It follows the same table as the form `residential`.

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

  - name: here
    type: select_one
    list: yes_no
    label:
      English (en): Are you at the damaged building now?
      Español (es): ¿Está usted ahora en el edificio dañado?
    appearance: horizontal
    # Only a phone's own fix can misplace a report, so a program need not answer.
    required: ${sent_from} != ''

  - name: pin
    type: geopoint
    label:
      English (en): Where is the building?
      Español (es): ¿Dónde está el edificio?
    hint:
      English (en): Mark it on the map if you can. If not, the address alone will do.
      Español (es): Márquelo en el mapa si puede. Si no, basta con la dirección.
    appearance: off-site
    relevant: ${here} = 'no'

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
    hint:
      English (en): Include the apartment or lot number, as in 120 Main St, Apt 4
      Español (es): Incluya el número de apartamento o lote, como en 120 Calle Sol, Apt 4
    required: true

  - name: seen
    type: select_one
    list: seen
    label:
      English (en): What do you see?
      Español (es): ¿Qué ve?
    choice_filter: >-
      if(${building} = 'manufactured', name != 'shifted', name != 'off_piers' and name != 'frame')
    required: true

  - name: water
    type: select_one
    list: water
    label:
      English (en): Did water get in?
      Español (es): ¿Entró agua?
    choice_filter: name != 'floor' or ${building} = 'manufactured'
    required: true

  - name: worse
    type: select_multiple
    list: worse
    label:
      English (en): Is any of these true?
      Español (es): ¿Pasó algo de esto?
    relevant: ${building} != 'manufactured' and (${water} = 'under' or ${water} = 'low')

  - name: is_major_flooding
    type: calculate
    calculation: >-
      if(${water} = 'high' or selected(${worse}, 'mechanicals')
      or (${water} = 'low' and (${building} = 'manufactured' or count-selected(${worse}) > 0)),
      'yes', 'no')

  - name: damage
    type: calculate
    calculation: >-
      if(${seen} = 'fallen' or ${seen} = 'frame' or ${seen} = 'imminent' or ${water} = 'ceiling', 'destroyed',
      if(${seen} = 'broken' or ${seen} = 'shifted' or ${seen} = 'off_piers' or ${is_major_flooding} = 'yes', 'major',
      if(${seen} = 'holes' or ${water} = 'low' or ${water} = 'floor', 'minor',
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

  - name: receipt_to
    type: text
    label:
      English (en): Your e-mail address, if you want a receipt
      Español (es): Su correo electrónico, si quiere un recibo
    hint:
      English (en): Not every county can send one. You get a receipt code here too.
      Español (es): No todos los condados pueden enviarlo. Aquí también recibe un código.
    appearance: mail-receipt
    private: true

  - name: sent_from
    type: start-geopoint
    label:
      English (en): Where the phone was
      Español (es): Dónde estaba el teléfono
    private: true

lists:
  yes_no:
    - { name: "yes", label: { English (en): "Yes", Español (es): Sí } }
    - { name: "no", label: { English (en): "No", Español (es): "No" } }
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
    - name: shifted
      label:
        English (en): It leans, or its foundation has moved or broken
        Español (es): Está inclinado, o los cimientos se movieron o se rompieron
    - name: off_piers
      label:
        English (en): It was damaged and came off its piers or blocks
        Español (es): Se dañó y se salió de sus pilares o bloques
    - name: frame
      label:
        English (en): The steel frame under it is bent
        Español (es): El chasis de acero está doblado
    - name: imminent
      label:
        English (en): A landslide or sinkhole is about to take it
        Español (es): Un deslizamiento o un socavón está a punto de llevárselo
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
      hint:
        English (en): If people live in the basement, count it as a room
        Español (es): Si alguien vive en el sótano, cuéntelo como una habitación
    - name: floor
      label:
        English (en): It soaked the floor from below, but did not enter the rooms
        Español (es): Empapó el piso por debajo, pero no entró en las habitaciones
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
  worse:
    - name: long
      label:
        English (en): The water stood for a long time
        Español (es): El agua quedó estancada mucho tiempo
    - name: contaminated
      label:
        English (en): The water held sewage, fuel or chemicals
        Español (es): El agua tenía aguas negras, combustible o químicos
    - name: mechanicals
      label:
        English (en): It ruined a furnace or other equipment in the basement
        Español (es): Arruinó la calefacción u otro equipo del sótano

feeds:
  - collection: damage
    damage: ${damage}
    attributes:
      structure: jr:choice-name(${building}, '${building}')
      address: ${address}
      notes: ${notes}
      dwelling: ${building}
