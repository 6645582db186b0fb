-- LaTeX, for papers: a rule group is set as inference rules, and a function as numbered steps.
-- The output is a fragment of a document, and needs no package but amsmath.

local tex = require "p4spectec.prose.tex"

---@type prose.Renderer
local latex = {
  extends = "plain",
  code = "\\texttt{{{content}}",
  formula = "\\texttt{{{content}}",
  empty = "$\\epsilon$",
  absent = "$\\epsilon$",
  notation_title = "\\medskip\\noindent {signature}",
  title = "\\medskip\\noindent {title}: {description}",
  relation_title = "\\medskip\\noindent {title}: {inputs} results in {outputs}.",
}

function latex.text(node, r)
  return (tex.escaped(r:inherited(node)):gsub("`{}", "\\textasciigrave{}"))
end

-- Steps

function latex.variable(node, r)
  return r(node.base) .. (node.subscript and "\\textsubscript{" .. r(node.subscript) .. "}" or "")
end

latex.iterator = "\\textsuperscript{{{sign}}"

---Indented paragraphs, as LaTeX's own lists nest only four deep.
function latex.block(node, r)
  local indent, lines = 1.5 * r:inside "block", {}
  for index, step in ipairs(node.steps) do
    local layout = "\n\\par\\noindent\\hangindent=%gem\\makebox[%gem][r]{%d.~}%s"
    lines[index] = layout:format(indent, indent, index, r(step))
  end
  return table.concat(lines)
end

latex["function"] = "\\medskip\\noindent {heading}:{body}"

function latex.row(node, r)
  return r:join(node.patterns, " & ") .. " & " .. r(node.result) .. " \\\\\n"
end

function latex.table(node, r)
  local layout =
    "\\medskip\\noindent %s:\n\n\\begin{tabular}{%s|l}\n%s & Result \\\\ \\hline\n%s\\end{tabular}"
  local columns, header = ("l"):rep(#node.parameters), r:join(node.parameters, " & ")
  return layout:format(r(node.heading), columns, header, r:join(node.rows))
end

-- Formulas

latex.token = tex.token

function latex.inference(node, r)
  return "\\[\n  " .. tex.formula(node, r) .. "\n\\]"
end

latex.equation = latex.inference

---Each formula is a display of its own, so that a page can break between them.
function latex.formulas(node, r)
  local displays = {}
  for index, item in ipairs(node.items) do
    displays[index] = item.kind == "listing" and latex.inference(item, r) or r(item)
  end
  return table.concat(displays, "\n")
end

function latex.rule_group(node, r)
  return r:join(node.rules, "\n")
end

latex.fallback_group, latex.group_source = latex.rule_group, latex.rule_group

---Not `verbatim`, which a text of the specification could end.
function latex.listing(node, r)
  local lines = {}
  for line in node.text:gmatch "[^\n]*" do
    table.insert(lines, "\\mbox{" .. r(line):gsub(" ", "~") .. "}")
  end
  return "\\begin{flushleft}\\ttfamily\n" .. table.concat(lines, "\\\\\n") .. "\n\\end{flushleft}"
end

return latex
