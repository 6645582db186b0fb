-- Markdown: CommonMark, with the tables of GitHub. It uses nothing that your renderer cannot.

---@type prose.Renderer
local markdown = { extends = "plain" }

local function in_code(r)
  return r:inside "code" or r:inside "formula"
end

function markdown.text(node, r)
  local text = r:inherited(node)
  if in_code(r) then return text end
  text = text:gsub("[][\\`*_{}<>#+!|~&$=@-]", "\\%0"):gsub(":/", "\\:/"):gsub("www%.", "www\\.")
  return (text:gsub("^( *%d+)([.)])", "%1\\%2"))
end

---A run of backticks that is longer than any in the text.
local function fence(text, shortest)
  local length = shortest
  for run in text:gmatch "`+" do
    length = math.max(length, #run + 1)
  end
  return ("`"):rep(length)
end

local function target(node)
  return node.category .. "-" .. node.key:gsub("'", "-prime")
end

local function linked(link, text)
  return link.category == "parameter" and text or ("[%s](#%s)"):format(text, target(link))
end

---A code span holds no markup, so of its links only one around all of it is kept.
function markdown.code(node, r)
  local text = r(node.content)
  local ticks = fence(text, 1)
  local space = #ticks > 1 and " " or ""
  local span = text == "" and "" or ticks .. space .. text .. space .. ticks
  return node.content.kind == "link" and linked(node.content, span) or span
end

markdown.formula = markdown.code

function markdown.link(node, r)
  return in_code(r) and r(node.content) or linked(node, r(node.content))
end

---Two code spans that touch would be read as one.
function markdown.phrase(node, r)
  local text = ""
  for _, part in ipairs(node.parts) do
    local next_text = r(part)
    local touches = text:sub(-1) == "`" and next_text:sub(1, 1) == "`"
    text = text .. (touches and "&#8203;" or "") .. next_text
  end
  return text
end

function markdown.label(node)
  return ('<a id="%s"></a>\n\n'):format(target(node))
end

local function table_line(r, cells, last)
  local texts = {}
  for index, cell in ipairs(table.move(cells, 1, #cells, 1, { [#cells + 1] = last })) do
    texts[index] = r(cell):gsub("\\?|", "\\|")
  end
  return "| " .. table.concat(texts, " | ") .. " |"
end

function markdown.row(node, r)
  return table_line(r, node.patterns, node.result)
end

function markdown.table(node, r)
  local label = r { kind = "label", category = "function", key = node.heading.key }
  local header, rule = table_line(r, node.parameters, "Result"), ("|---"):rep(#node.parameters + 1)
  return ("%s%s:\n\n%s\n%s|\n%s"):format(
    label,
    r(node.heading),
    header,
    rule,
    r:join(node.rows, "\n")
  )
end

function markdown.listing(node)
  local ticks = fence(node.text, 3)
  return ticks .. "\n" .. node.text .. "\n" .. ticks
end

function markdown.formulas(node, r)
  return "```math\n" .. r:inherited(node) .. "\n```"
end

function markdown.source_frame(node, r)
  return "<details><summary>Source</summary>\n\n" .. r:inherited(node) .. "\n\n</details>"
end

return markdown
