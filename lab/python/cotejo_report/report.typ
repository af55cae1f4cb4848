// The look of a PDF report. to_pdf.py appends the report itself, as calls to these functions.

#let accent = rgb("#0b5c8f")
#let soft = rgb("#566273")
#let rule = rgb("#d5dbe3")
#let panel = rgb("#f4f6f9")
#let tallest = 21cm

// Lets a checksum or a long path wrap, without adding any character to it.
#let breakable-words(longer-than, body) = {
  show regex("\S{" + str(longer-than + 1) + ",}"): word => {
    word.text.clusters().chunks(4).map(array.join).join(box())
  }
  body
}

// A short block stays on one page; a long one may break.
#let together(body, limit: 7cm, ..style) = layout(area => block(
  breakable: measure(body, width: area.width).height > limit, width: 100%, ..style, body,
))

#let callout(fill, edge, body) = together(
  fill: fill, stroke: (left: 2.5pt + edge), inset: (x: 8pt, y: 6pt), body,
)
#let notice = callout.with(rgb("#fff6e3"), rgb("#b36b00"))
// The label stays on the page of the result that it labels.
#let simulated(body) = block(sticky: true, notice(body))
#let remark = callout.with(rgb("#edf5fb"), accent)
#let note(body) = text(size: 0.9em, fill: soft, body)
#let aside(body) = block(width: 100%, fill: panel, inset: 9pt, radius: 3pt, body)
#let divider-line() = line(length: 100%, stroke: 0.5pt + rule)
#let minor-heading(body) = block(sticky: true, above: 1.3em, below: 0.7em, strong(body))

#let whole-figure(body) = block(width: 100%, breakable: false, above: 1.2em, below: 1.4em, body)
#let caption-label(body) = text(fill: accent, weight: "bold", body)
#let figure-caption(body) = block(width: 100%, above: 0.6em, {
  set par(justify: false)
  align(center, text(size: 10pt, body))
})

// The contents repeat each heading, but not its footnotes.
#let in-contents = state("in-contents", false)
#let numbered-note(number, body) = context if not in-contents.get() {
  if body == none { super(number) } else { footnote(numbering: _ => number, body) }
}

// A paragraph stays on the page of what it introduces.
#let lead-in(body) = block(width: 100%, sticky: true, body)

#let translation(body) = block(
  width: 100%, stroke: (left: 1.5pt + rule), inset: (left: 9pt), outset: (y: 2pt),
  text(lang: "es", body),
)

#let section(level, title, spanish) = heading(level: level, {
  title
  if spanish != none { text(lang: "es", fill: soft, weight: "regular")[ \/ #spanish] }
})

#let output(body) = {
  set text(size: 10pt, hyphenate: false)
  set par(justify: false, spacing: 0.9em)
  block(width: 100%, above: 1em, below: 1.4em, body)
}

// A line that is too long wraps under an indent.
#let lines(source, lang) = {
  set par(justify: false, leading: 0.5em)
  show raw.where(block: true): it => stack(spacing: 0.55em, ..it.lines.map(line => {
    let indent = calc.min(line.text.len() - line.text.trim(at: start).len(), 40) + 4
    // Colours would cut a long chain of calls into pieces too short for `breakable-words`.
    let is-chain = line.text.len() > 95 and line.text.contains(regex("\S{70}"))
    let body = if is-chain { line.text } else { line.body }
    block(par(hanging-indent: indent * 0.602em, if line.text == "" { hide[.] } else { body }))
  }))
  raw(source, lang: lang, block: true, tab-size: 4)
}

#let code(source, lang) = together(limit: 5cm, fill: panel, inset: 7pt, radius: 3pt, {
  show raw: set text(size: 7.6pt)
  lines(source, lang)
})

// Printed text is often aligned in columns, so it shrinks a little before it wraps.
#let printed(source) = layout(area => {
  let longest = calc.max(1, ..source.split("\n").map(line => line.clusters().len()))
  let fitting = (area.width - 14pt) / longest / 0.605
  show raw: set text(size: if fitting < 6pt { 7.6pt } else { calc.min(fitting, 7.6pt) })
  together(limit: 5cm, inset: (x: 7pt), lines(source, none))
})

#let picture(file, alt, width) = layout(area => {
  let natural = measure(image(file, width: width))
  // The text of a chart made for a screen would outsize the page's.
  let largest = if width == auto { 0.8 } else { 1 }
  let scale = calc.min(largest, area.width / natural.width, tallest / natural.height)
  align(center, image(file, alt: alt, width: natural.width * scale))
})

// Formulas are drawn a little smaller than their size, to match the height of the text's letters.
#let formula(file, alt, width, depth) = box(
  baseline: depth * 0.95, image(file, alt: alt, width: width * 0.95),
)
#let display-formula(file, alt, width) = block(width: 100%, spacing: 1.1em, layout(area => align(
  center, image(file, alt: alt, width: calc.min(width.to-absolute(), area.width)),
)))

#let cell-padding = 4pt
#let longest-cell-word = 30

// Each column's width when its cells wrap as much as they can, and when they do not wrap.
#let measured(column, has-header, size) = {
  let width(body) = measure(text(size: size, body)).width + 2 * cell-padding + 0.5pt
  let cells = column.cells.enumerate().map(((row, cell)) => {
    if has-header and row == 0 { strong(cell) } else { cell }
  })
  let most = calc.max(..cells.map(width))
  let unbroken(word) = word.clusters().chunks(longest-cell-word).first().join()
  let least = calc.min(most, calc.max(20pt, ..column.words.map(w => width(strong(unbroken(w))))))
  let body = calc.max(least, ..cells.slice(if has-header { 1 } else { 0 }).map(width))
  (..column, cells: cells, least: least, body: calc.min(body, most), most: most)
}

// Spare room goes first to cells that nearly fit, then to long cells, and last to the headers.
#let widths(columns, room) = {
  let result = columns.map(column => column.least)
  for goal in (c => calc.min(c.body, 2.6cm), c => c.body, c => c.most) {
    let wanted = columns.zip(result).map(((column, now)) => calc.max(goal(column) - now, 0pt))
    if wanted.sum() > 0pt {
      let share = calc.clamp((room - result.sum()) / wanted.sum(), 0, 1)
      result = result.zip(wanted).map(((now, more)) => now + more * share)
    }
  }
  result
}

// Columns that do not fit go to a further table, which repeats the first column.
#let parts(columns, room) = {
  let result = ((columns.first(),),)
  for column in columns.slice(1) {
    if result.last().len() > 1 and result.last().map(c => c.least).sum() + column.least > room {
      result.push((columns.first(),))
    }
    result.last().push(column)
  }
  result
}

#let ruled-table(columns, has-header, room) = {
  let rows = range(columns.first().cells.len()).map(row => columns.map(c => c.cells.at(row)))
  let header = if has-header { (table.header(..rows.remove(0), table.hline(stroke: 0.4pt)),) }
  // A row stays whole, unless it has so much text that it might not fit a page.
  set table.cell(breakable: columns.any(column => column.most > 100cm))
  table(
    columns: widths(columns, room),
    align: (x, y) => columns.at(x).align + if has-header and y == 0 { bottom } else { top },
    fill: (x, y) => if y > 0 and calc.even(y) { panel },
    stroke: none, inset: (x: cell-padding, y: 3.6pt),
    table.hline(stroke: 0.8pt), ..header, ..rows.flatten(), table.hline(stroke: 0.8pt),
  )
}

#let data-table(caption, has-header, columns) = block(above: 1.3em, below: 0.9em, layout(area => {
  let (size, sized) = (none, none)
  for candidate in (9.5pt, 8.5pt, 7.5pt) {
    (size, sized) = (candidate, columns.map(column => measured(column, has-header, candidate)))
    if sized.map(c => calc.max(c.least, calc.min(c.body, 2.2cm))).sum() <= area.width { break }
  }
  set par(justify: false, leading: 0.45em)
  set text(hyphenate: false)
  show: breakable-words.with(longest-cell-word)
  for (number, part) in parts(sized, area.width).enumerate() {
    together(limit: 9cm, below: 0.9em, {
      if caption != none {
        let continued = if number > 0 [ (cont.)]
        block(sticky: true, below: 0.6em, text(size: 10pt, strong(caption) + continued))
      }
      text(size: size, ruled-table(part, has-header, area.width))
    })
  }
}))

#let cover(
  titles: (), subtitle: "", authors: (), institutes: (), course: "", date: "", logo: none,
  abstract-title: "", abstract: (), warnings: (),
) = page({
  if logo != none { block(below: 0.6cm, layout(area => {
    let natural = measure(image(logo, height: 2.4cm))
    image(logo, width: calc.min(natural.width, area.width))
  })) }
  for institute in institutes { par(spacing: 0.7em, text(15pt, weight: "bold", institute)) }
  if course != "" { par(text(13pt, soft, course)) }
  v(1fr)
  text(28pt, weight: "bold", par(leading: 0.5em, titles.first()))
  for title in titles.slice(1) { text(20pt, soft, lang: "es", par(leading: 0.5em, title)) }
  if subtitle != "" { text(18pt, soft, par(leading: 0.5em, subtitle)) }
  v(0.4cm)
  line(length: 100%, stroke: 2pt + accent)
  v(0.4cm)
  if authors.len() > 0 { text(15pt, par(authors.join(linebreak()))) }
  par(text(12pt, soft, date))
  if warnings.len() > 0 { v(1cm) + notice(warnings.join(linebreak())) }
  if abstract.len() > 0 {
    v(1cm)
    minor-heading(abstract-title)
    for paragraph in abstract { par(justify: true, paragraph) }
  }
  v(2fr)
})

#let report(titles: (), authors: (), paper: "a4", lang: "en", contents: "", ..front, body) = {
  set document(title: titles.first(), author: authors)
  set page(paper: paper, margin: (x: 2.1cm, top: 2.3cm, bottom: 2.4cm))
  set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 11pt, lang: lang)
  set par(leading: 0.62em, spacing: 1em)
  set list(indent: 0.6em, spacing: 0.8em)
  set enum(indent: 0.6em, spacing: 0.8em)
  show link: set text(fill: accent)
  show heading: set block(above: 1.5em, below: 0.8em)
  show heading.where(level: 1): set text(size: 16pt, fill: accent)
  show heading.where(level: 2): set text(size: 13pt)
  show: breakable-words.with(60)

  cover(titles: titles, authors: authors, ..front)

  set page(numbering: "1", footer: context text(9pt, soft, grid(
    columns: (1fr, auto), column-gutter: 1cm,
    titles.first(), counter(page).display("1 / 1", both: true),
  )))
  set outline.entry(fill: text(fill: soft, repeat(gap: 0.3em)[.]))
  heading(outlined: false, contents)
  in-contents.update(true)
  outline(title: none, depth: 2, indent: 1.2em)
  in-contents.update(false)
  v(0.6em)
  divider-line()
  v(0.6em)
  set par(justify: true)
  show heading: set par(justify: false)
  show heading: set text(hyphenate: false)
  body
}

