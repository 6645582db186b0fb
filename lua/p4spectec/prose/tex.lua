-- Listings as TeX formulas. They use only what both amsmath and KaTeX have.

local map = require("p4spectec.prose.pl.il").map

local tex = {}

local ESCAPES = {
  ["\\"] = "\\textbackslash{}",
  ["^"] = "\\textasciicircum{}",
  ["~"] = "\\textasciitilde{}",
  ["<"] = "\\textless{}",
  [">"] = "\\textgreater{}",
  ["|"] = "\\textbar{}",
  -- The braces stop ligatures, and optional arguments of what comes before.
  ["`"] = "`{}",
  ["-"] = "-{}",
  ["["] = "{[}",
  ["]"] = "{]}",
}

---@param text string
---@return string
function tex.escaped(text)
  return (
    text:gsub("[{}$&#%%_\\^~<>|`%[%]-]", function(character)
      return ESCAPES[character] or "\\" .. character
    end)
  )
end

---Each operator in TeX, and in Unicode for a page that sets its formulas itself.
tex.OPERATORS = {
  ["|-"] = { "\\vdash", "⊢" },
  ["-|"] = { "\\dashv", "⊣" },
  ["~>"] = { "\\hookrightarrow", "↪" },
  ["~>*"] = { "\\hookrightarrow^{*}", "↪*" },
  ["~~"] = { "\\approx", "≈" },
  ["->"] = { "\\rightarrow", "→" },
  ["=>"] = { "\\Rightarrow", "⇒" },
  ["==>"] = { "\\Longrightarrow", "⟹" },
  ["<=>"] = { "\\Leftrightarrow", "⇔" },
  ["/\\"] = { "\\wedge", "∧" },
  ["\\/"] = { "\\vee", "∨" },
  ["~"] = { "\\neg", "¬" },
  ["=/="] = { "\\neq", "≠" },
  ["<="] = { "\\leq", "≤" },
  [">="] = { "\\geq", "≥" },
  ["<-"] = { "\\in", "∈" },
  ["*"] = { "\\cdot", "·" },
  ["\\"] = { "\\bmod", "mod" },
  ["++"] = { "\\mathbin{+\\!\\!+}", "++" },
  ["::"] = { "\\mathbin{::}", "::" },
  ["<:"] = { "\\mathrel{<:}", "<:" },
}

local function styled(command)
  return function(text)
    return ("\\text{\\%s{%s}}"):format(command, tex.escaped(text))
  end
end

local italic, typewriter, sans, roman =
  styled "textit", styled "texttt", styled "textsf", styled "textrm"

local TOKENS = { type = italic, name = italic, relation = sans, comment = roman }

function TOKENS.variable(text)
  local name, primes = text:match "^(.-)('*)$"
  local base, subscript = name:match "^([^_]+)_(.+)$"
  local lower = subscript and "_{" .. italic(subscript) .. "}" or ""
  return "{" .. italic(base or name) .. lower .. primes .. "}"
end

function TOKENS.atom(text)
  text = text:gsub("^`(.)", "%1")
  return (text:find "^%a" and sans or typewriter)(text)
end

TOKENS["function"] = function(text)
  return roman(text:sub(2))
end

function TOKENS.string(text)
  return (typewriter(text):gsub(" ", "\\ "))
end

function TOKENS.keyword(text)
  return text == "eps" and "\\epsilon{}" or roman(text)
end

function TOKENS.operator(text)
  if tex.OPERATORS[text] then return tex.OPERATORS[text][1] .. " " end
  return text:find "^[-+/=<>:]$" and text or "\\mathrel{" .. typewriter(text) .. "}"
end

function TOKENS.iterator(text)
  return "{}^{" .. text .. "}"
end

local PUNCTUATION = { ["{"] = "\\{", ["}"] = "\\}", ["<"] = "\\langle ", [">"] = "\\rangle " }

function TOKENS.symbol(text)
  return text == " " and "\\;" or (text:gsub("[{}<>]", PUNCTUATION))
end

---@param token prose.Node
---@return string
function tex.token(token)
  return (TOKENS[token.class] or typewriter)(token.text)
end

---Mathematics spaces its own operators, and a side condition needs no `if`.
local function formula(listing, set)
  local tokens, texts = listing.tokens, {}
  for index, token in ipairs(tokens) do
    local before, after = tokens[index - 1] or {}, tokens[index + 1] or {}
    local is_spaced = before.class == "operator" or after.class == "operator" or before.text == "if"
    local is_idle = token.text == " " and is_spaced
      or token.class == "keyword" and token.text == "if"
    texts[#texts + 1] = not is_idle and set(token) or nil
  end
  return table.concat(texts)
end

local function stacked(lines, alignment)
  local layout = "\\begin{array}{%s}\n    %s\n  \\end{array}"
  return layout:format(alignment, table.concat(lines, " \\\\{}\n    "))
end

local FORMULAS = { listing = formula }

function FORMULAS.inference(node, set)
  local above = node.premises[1] and stacked(map(node.premises, formula, set), "c") or ""
  local layout = "\\dfrac{%s}{\n    %s\n  }\n  \\quad \\text{\\small\\textsf{%s}}"
  return layout:format(above, formula(node.conclusion, set), tex.escaped(node.name))
end

function FORMULAS.equation(node, set)
  local lines = { formula(node.conclusion, set) }
  for index, premise in ipairs(node.premises) do
    local word = premise.text == "otherwise" and "" or index == 1 and "if " or "and "
    lines[index + 1] = ("\\qquad \\text{%s}%s"):format(word, formula(premise, set))
  end
  return stacked(lines, "l")
end

---@param node prose.Node an `inference`, an `equation` or a `listing`
---@param set? fun(token: prose.Node): string
---@return string
function tex.formula(node, set)
  return FORMULAS[node.kind](node, set or tex.token)
end

---Several formulas, one under another.
---@param nodes prose.Node[]
---@return string
function tex.formulas(nodes)
  local gap = nodes[1] and nodes[1].kind == "inference" and " \\\\[4ex]\n  " or " \\\\{}\n  "
  return "\\begin{array}{l}\n  " .. table.concat(map(nodes, tex.formula), gap) .. "\n\\end{array}"
end

return tex
