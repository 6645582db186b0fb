-- AsciiDoc, in the established form of the meta-language's prose. This is the default renderer.

---@type prose.Renderer
local asciidoc = { extends = "plain" }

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
  if not text:find "[^%w ,]" then return text end
  text = text:gsub("[][{}<>&*`#+^~='\"|\\]", reference)
  for _, pattern in ipairs(IN_COMPANY) do
    text = text:gsub(pattern, function(before, character)
      return before .. reference(character)
    end)
  end
  return text
end

---HTML would show a run of spaces as one.
function asciidoc.string(node, r)
  return "&#34;"
    .. r(node.text):gsub(" ( +)", function(more)
      return " " .. ("&#160;"):rep(#more)
    end)
    .. "&#34;"
end

---Brackets that touch code would be read as its role.
function asciidoc.phrase(node, r)
  local text = ""
  for _, part in ipairs(node.parts) do
    local next_text = r(part)
    text = text .. (text:find "%]$" and next_text:find "^`" and "{empty}" or "") .. next_text
  end
  return text
end

function asciidoc.line_break(_, r)
  if r:inside "relation_title" then return "\n ** " end
  return (r:inside "result" and not r:inside "try" or not r:inside "block") and "\n* " or " "
end

-- Code

function asciidoc.code(node, r)
  local text = r(node.content)
  return text == "" and "" or "``" .. text .. "``"
end

asciidoc.formula = asciidoc.code

function asciidoc.link(node, r)
  local text = r(node.content)
  return node.category == "parameter" and text or ("xref:%s[%s]"):format(node.key, text)
end

function asciidoc.variable(node, r)
  return r(node.base) .. (node.subscript and "~" .. r(node.subscript) .. "~" or "")
end

function asciidoc.iterator(node)
  return node.sign == "*" and "^{asterisk}^" or "^?^"
end

-- Steps

function asciidoc.block(node, r)
  local depth = r:inside "block"
  local start = "\n" .. (" "):rep(depth - 1) .. ("."):rep(depth) .. " "
  return node.steps[1] and start .. r:join(node.steps, start) or ""
end

-- Definitions

local VERBATIM = { listing = true, formulas = true }

---Asciidoctor reads `((a) + (b))` as an index term, and would drop its outer parentheses.
function asciidoc.definition(node, r)
  local text = r:inherited(node)
  return VERBATIM[node.content.kind] and text or (text:gsub("%(%(", "&#40;&#40;"))
end

asciidoc["function"] = function(node, r)
  return r(node.heading) .. (node.body.kind == "block" and "\n\n" or "") .. r(node.body)
end

function asciidoc.row(node, r)
  return ("| %s | %s\n"):format(r:join(node.patterns, ", "), r(node.result))
end

function asciidoc.table(node, r)
  local layout = '%s:\n[cols="2", options="header"]\n|===\n| (%s) | Result \n\n%s\n|==='
  local parameters = r:join(node.parameters, ", ")
  return layout:format(r(node.heading), parameters, r:join(node.rows))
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
