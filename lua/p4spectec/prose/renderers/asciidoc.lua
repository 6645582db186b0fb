-- AsciiDoc, in the established form of the meta-language's prose. This is the default renderer.

---@type prose.Renderer
local asciidoc = {
  extends = "plain",
  group = "{content}",
  truth = "{condition}",
  holds = "{judgement}",
  unwrapped = "xref:option_get[*!*] {operand}",
  wildcard = "++_++",
  record = "+{+{entries}+}+",
  fallback_group = "",
}

-- Text

local function reference(character)
  return ("&#%d;"):format(character:byte())
end

-- Characters that are markup only in some company, each captured with what comes before it.
local IN_COMPANY = {
  "(%f[%w_])(_)", -- at the start of a word
  "(_)(_)",
  "(;)(;)",
  "(:)([:/])",
  "(%w)(@)",
  "(%()(%()",
  "(%$)(%$)",
  "(%-)(%-)",
  "(%.%.)(%.)",
  "(%(T?[CRM])(%))",
}

---Markup becomes character references, which Asciidoctor resolves after all else. What cannot be
---markup stays, so that the output is as readable as the hint.
function asciidoc.text(node, r)
  local text = r:inherited(node)
  if not text:find "[^%w ,']" then return text end
  text = text:gsub("[][{<>&*`#+^~=]", reference)
  for _, pattern in ipairs(IN_COMPANY) do
    text = text:gsub(pattern, function(before, character)
      return before .. reference(character)
    end)
  end
  return (
    text:gsub('(\\+)([%w"]?)', function(backslashes, after)
      return after == "" and backslashes:gsub(".", reference) or nil
    end)
  )
end

function asciidoc.string(node, r)
  local text = r(node.text)
  return text == node.text and '"' .. text .. '"' or "&#34;" .. text .. "&#34;"
end

function asciidoc.line_break(_, r)
  if r:inside "rule" then return "" end
  return r:inside "relation_title" and "\n ** " or "\n* "
end

-- Code

local SYMBOLS = { ["::"] = "{two-colons}", ["++"] = "{pp}" }

function asciidoc.symbol(node)
  return SYMBOLS[node.text] or node.text
end

function asciidoc.atom(node)
  return "+" .. node.text .. "+"
end

function asciidoc.code(node, r)
  return "``" .. r(node.content):gsub(" ", "`` ``") .. "``"
end

function asciidoc.link(node, r)
  local text = r(node.content)
  if not text:find "[][]" then return ("xref:%s[%s]"):format(node.key, text) end
  return text:find "[<>]" and text or ("<<%s,%s>>"):format(node.key, text)
end

function asciidoc.variable(node, r)
  return r(node.base) .. (node.subscript and "~" .. r(node.subscript) .. "~" or "")
end

function asciidoc.iterator(node)
  return node.sign == "*" and "^{asterisk}^" or "^?^"
end

function asciidoc.list(node, r)
  return #node.items == 1 and r(node.items[1]) or "+[+ " .. r:join(node.items, ", ") .. " +]+"
end

---The runs of atoms between the slots, of which some are empty.
function asciidoc.shape(node)
  local runs = { {} }
  for _, part in ipairs(node.parts) do
    if part.kind == "hole" then
      table.insert(runs, {})
    else
      table.insert(runs[#runs], part.text)
    end
  end
  for index, atoms in ipairs(runs) do
    runs[index] = table.concat(atoms, " ")
  end
  return table.concat(runs, " % "):match "^ *(.-) *$"
end

-- Steps

---Pieces of code that are harmless apart can pair up in one line: quotes that touch backticks
---become curly ones, and two atoms `+` open a passthrough for raw HTML.
local function unpaired(line)
  if line:find '[^%w_;]"``.*``"[^%w_]' then line = line:gsub('``"', "``&#34;") end
  if line:find "%+%+%+.*%+%+%+" then line = line:gsub("%f[+]%+%+%+%f[^+]", "{plus}") end
  return line
end

function asciidoc.definition(node, r)
  local text = r(node.content)
  local is_verbatim = r:inside "source_frame" or r:inside "grammar_frame" or r:inside "latex_frame"
  return is_verbatim and text or (text:gsub("[^\n]+", unpaired))
end

local function marker(depth, sign)
  return "\n" .. (" "):rep(depth - 1) .. sign:rep(depth) .. " "
end

function asciidoc.block(node, r)
  local start = marker(r:inside "block", ".")
  return node.steps[1] and start .. r:join(node.steps, start) or ""
end

function asciidoc.rule(node, r)
  local inputs = r(node.inputs)
  return ("Let %s be%sthe result of %s."):format(
    r(node.outputs),
    #inputs > 30 and "\n* " or " ",
    inputs
  )
end

asciidoc["repeat"] = function(node, r)
  local opening = node.collected.items[1]
    and "Let " .. r(node.collected) .. " obtained by repeating:"
  local step = marker((r:inside "block" or 0) + 1, "*") .. r(node.step)
  return ("%s\n+\n--%s\n--\n+\n%s"):format(opening or "Repeat:", step, r:join(node.loops, ", "))
end

-- Definitions

asciidoc["function"] = function(node, r)
  return r(node.heading) .. (node.body.kind == "block" and "\n\n" or "") .. r(node.body)
end

local function cell(text)
  return (text:gsub("|", "\\|"))
end

function asciidoc.row(node, r)
  return ("| %s | %s\n"):format(cell(r:join(node.patterns, ", ")), cell(r(node.result)))
end

function asciidoc.table(node, r)
  local layout = '%s:\n[cols="%d", options="header"]\n|===\n| (%s) | Result \n\n%s\n|==='
  local parameters = r:join(node.parameters, ", ")
  return layout:format(r(node.heading), #node.parameters + 1, parameters, r:join(node.rows))
end

---This listing stands in a paragraph, where its texts could be read as markup.
function asciidoc.table_source(node, r)
  local texts = {}
  for index, token in ipairs(node.listing.tokens) do
    texts[index] = token.class == "string" and r(token.text) or token.text
  end
  return table.concat(texts)
end

function asciidoc.label(node)
  return "[[" .. node.key .. "]]"
end

local function frame(opening, closing)
  return function(node, r)
    local labels = node.labels and r:join(node.labels, "\n") .. "\n" or ""
    return labels .. opening .. r:join(node.definitions, "\n\n") .. closing
  end
end

asciidoc.grammar_frame = frame("[source,bison]\n----\n", "\n----")
asciidoc.prose_frame = frame("****\n", "\n****")
asciidoc.title_frame = frame("[.sidebar-title]\n****\n", "\n****")
asciidoc.table_frame = frame("", "\n")
asciidoc.source_frame = frame(
  "ifdef::backend-html5[]\n.Click to view the specification source\n[%collapsible]\n====\n----\n",
  "\n----\n====\n\n[.empty]\n--\n\n\n--\n\nendif::[]"
)

---A block holds one formula, so each definition gets its own.
function asciidoc.latex_frame(node, r)
  local opening, closing = "[latexmath]\n++++\n", "\n++++\n"
  local blocks = opening .. r:join(node.definitions, closing .. opening) .. closing
  return "ifdef::backend-html5[]\n" .. blocks .. "endif::[]"
end

return asciidoc
