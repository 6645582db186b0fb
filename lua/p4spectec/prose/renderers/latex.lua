-- LaTeX, for papers: a rule group is set as inference rules, and a function as numbered steps.
-- The output is a fragment of a document, and needs no package but amsmath.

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

local ESCAPES = {
  ["\\"] = "\\textbackslash{}",
  ["^"] = "\\textasciicircum{}",
  ["~"] = "\\textasciitilde{}",
  ["<"] = "\\textless{}",
  [">"] = "\\textgreater{}",
  ["|"] = "\\textbar{}",
  ["`"] = "\\textasciigrave{}",
  -- The braces stop ligatures, and optional arguments of what comes before.
  ["-"] = "-{}",
  ["["] = "{[}",
  ["]"] = "{]}",
}

function latex.text(node, r)
  return (
    r:inherited(node):gsub("[{}$&#%%_\\^~<>|`%[%]-]", function(character)
      return ESCAPES[character] or "\\" .. character
    end)
  )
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

local OPERATORS = {
  ["|-"] = "\\vdash",
  ["-|"] = "\\dashv",
  ["~>"] = "\\hookrightarrow",
  ["~>*"] = "\\hookrightarrow^{*}",
  ["~~"] = "\\approx",
  ["->"] = "\\rightarrow",
  ["=>"] = "\\Rightarrow",
  ["==>"] = "\\Longrightarrow",
  ["<=>"] = "\\Leftrightarrow",
  ["/\\"] = "\\wedge",
  ["\\/"] = "\\vee",
  ["~"] = "\\neg",
  ["=/="] = "\\neq",
  ["<="] = "\\leq",
  [">="] = "\\geq",
  ["<-"] = "\\in",
  ["*"] = "\\cdot",
  ["\\"] = "\\bmod",
  ["++"] = "\\mathbin{+\\!\\!+}",
  ["::"] = "\\mathbin{::}",
  ["<:"] = "\\mathrel{<:}",
}

local function styled(command)
  return function(text, r)
    return ("\\text{\\%s{%s}}"):format(command, r(text))
  end
end

local italic, typewriter, sans, roman =
  styled "textit", styled "texttt", styled "textsf", styled "textrm"

local TOKENS = { type = italic, name = italic, relation = styled "textsc", comment = roman }

function TOKENS.variable(text, r)
  local name, primes = text:match "^(.-)('*)$"
  local base, subscript = name:match "^([^_]+)_(.+)$"
  local lower = subscript and "_{" .. italic(subscript, r) .. "}" or ""
  return "{" .. italic(base or name, r) .. lower .. primes .. "}"
end

function TOKENS.atom(text, r)
  text = text:gsub("^`(.)", "%1")
  return (text:find "^%a" and sans or typewriter)(text, r)
end

TOKENS["function"] = function(text, r)
  return roman(text:sub(2), r)
end

function TOKENS.keyword(text, r)
  return text == "eps" and "\\epsilon{}" or roman(text, r)
end

function TOKENS.operator(text, r)
  if OPERATORS[text] then return OPERATORS[text] .. " " end
  return text:find "^[-+/=<>:]$" and text or "\\mathrel{" .. typewriter(text, r) .. "}"
end

function TOKENS.iterator(text)
  return "{}^{" .. text .. "}"
end

local PUNCTUATION = { ["{"] = "\\{", ["}"] = "\\}", ["<"] = "\\langle ", [">"] = "\\rangle " }

function TOKENS.symbol(text)
  return text == " " and "\\;" or (text:gsub("[{}<>]", PUNCTUATION))
end

function latex.token(node, r)
  return (TOKENS[node.class] or typewriter)(node.text, r)
end

---Mathematics spaces its own operators, and a side condition needs no `if`.
local function formula(listing, r)
  local tokens, kept = listing.tokens, {}
  for index, token in ipairs(tokens) do
    local before, after = tokens[index - 1] or {}, tokens[index + 1] or {}
    local is_spaced = before.class == "operator" or after.class == "operator" or before.text == "if"
    local is_idle = token.text == " " and is_spaced
      or token.class == "keyword" and token.text == "if"
    kept[#kept + 1] = not is_idle and token or nil
  end
  return r:join(kept)
end

function latex.inference(node, r)
  local premises = {}
  for index, premise in ipairs(node.premises) do
    premises[index] = "    " .. formula(premise, r)
  end
  local above = premises[1]
    and "\\begin{array}{@{}c@{}}\n" .. table.concat(premises, " \\\\{}\n") .. "\n  \\end{array}"
  local layout = "\\[\n  \\dfrac{%s}{\n    %s\n  }\n  \\quad \\text{\\small\\textsc{%s}}\n\\]"
  return layout:format(above or "", formula(node.conclusion, r), r(node.name))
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
