-- The part of the renderer `document` that is not wording: frames, labels, grammars, and what only
-- a browser shows. page.html has the style and the script that go with it.

local map = require("p4spectec.prose.pl.il").map
local tex = require "p4spectec.prose.tex"

---@type prose.Renderer
local page = {}

-- Labels and links

---The unnamed group of a relation goes by the label of that relation.
local function id(node)
  local category = node.category == "group" and not node.key:find "/" and "relation"
    or node.category
  local key = node.key:gsub("'", "-prime"):gsub("_%f[^%w]", "-"):gsub("_$", "-"):gsub("/", ".")
  return category .. "-" .. key
end

function page.link(node, r)
  local text = r(node.content)
  return node.category == "parameter" and text or ("<<%s,%s>>"):format(id(node), text)
end

function page.label(node)
  return "[[" .. id(node) .. "]]"
end

-- HTML

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ["\n"] = "&#10;" }

---It gives one line, so that no text of the specification is read as a directive or a fence.
local function escaped(text)
  return (text:gsub("[&<>\n]", ENTITIES))
end

local function tagged(tag, html)
  return ("<%s>%s</%s>"):format(tag, html, tag)
end

local function linked(target, text)
  return ('<a href="#%s">%s</a>'):format(id(target), escaped(text))
end

local function for_browsers(html)
  return "ifdef::backend-html5[]\n++++\n" .. html .. "\n++++\nendif::[]"
end

local function folded(view, html)
  return for_browsers(("<details class=view><summary>%s</summary>%s</details>"):format(view, html))
end

local MANY_LINKS = 8

local function list_of_links(title, targets)
  if not targets[1] then return "" end
  local links = map(targets, function(target)
    return linked(target, target.key)
  end)
  local layout = #links > MANY_LINKS and "<details class=links><summary>%s</summary>%s</details>"
    or "<p class=links>%s: %s</p>"
  local count = #links > MANY_LINKS and (" (%d)"):format(#links) or ""
  return "\n\n" .. for_browsers(layout:format(title .. count, table.concat(links, ", ")))
end

-- Frames

---A block takes one label only, so each definition gets a frame of its own.
local function one_frame_each(fill)
  return function(node, r)
    local labels, frames = {}, {}
    for _, label in ipairs(node.labels or {}) do
      labels[label.key] = r(label) .. "\n"
    end
    for index, definition in ipairs(node.definitions) do
      frames[index] = (labels[definition.key] or "") .. fill(definition, r)
      labels[definition.key] = nil
    end
    return table.concat(frames, "\n\n")
  end
end

local function sidebar(definition, r)
  local links = list_of_links("Defined by", definition.groups)
    .. list_of_links("Used by", definition.users)
  return "[%unbreakable]\n****\n" .. r(definition) .. links .. "\n****"
end

page.title_frame = one_frame_each(function(definition, r)
  return "[.sidebar-title]\n" .. sidebar(definition, r)
end)

page.prose_frame = one_frame_each(function(definition, r)
  local is_labelled = definition.is_first and definition.key:find "/"
  return (is_labelled and page.label(definition) .. "\n" or "") .. sidebar(definition, r)
end)

page.table_frame = one_frame_each(function(definition, r)
  if definition.content.kind == "table_source" then return r(definition) end
  local label = r { kind = "label", category = "function", key = definition.key }
  return (definition.is_first and label .. "\n" or "") .. sidebar(definition, r)
end)

function page.table_source(node, r)
  return r { kind = "source_frame", definitions = { node.listing } }
end

---The indent keeps a line from being a directive or a fence, in a frame that a user has written.
function page.listing(node)
  return " " .. node.original:gsub("\n", "\n ")
end

function page.source_frame(node, r)
  return folded("Source", tagged("pre", escaped(r:join(node.definitions, "\n\n"))))
end

-- Grammars

function page.token(node, r)
  if node.class == "atom" then return "[.token]**" .. r((node.text:gsub("^`(.)", "%1"))) .. "**" end
  local text = node.class == "symbol" and node.text:find "%s" and node.text or r(node.text)
  return node.defined
      and r { kind = "link", category = "type", key = node.text, content = node.text }
    or text
end

local SHORT_GRAMMAR = 80

---`name = a | b`, on one line if that is short.
local function production(listing, r)
  local text = r:join(listing.tokens):gsub("\n   ;$", ""):gsub("\n   : ", "\n   = ")
  return #listing.text:gsub("%s+", " ") <= SHORT_GRAMMAR and text:gsub("\n *", " ") or text
end

page.grammar_frame = one_frame_each(function(definition, r)
  local listing = definition.content
  local text = listing.tokens[1] and production(listing, r)
    or r(definition.key) .. " /* supplied by the host */"
  return ('[.grammar,subs="specialchars,quotes,replacements,macros"]\n----\n%s\n----'):format(text)
end)

-- Formulas are set in plain HTML, which needs no library, keeps links and breaks long lines.

local TAGS = { type = "i", name = "i", iterator = "sup", string = "code" }

local function set_token(token)
  local class, text = token.class, token.text
  if class == "variable" then
    local name, primes = text:match "^(.-)('*)$"
    local base, subscript = name:match "^([^_]+)_(.+)$"
    local lower = subscript and tagged("sub", subscript) or ""
    return tagged("i", base or name) .. ("′"):rep(#primes) .. lower
  elseif class == "atom" then
    return tagged(text:find "%a" and "b" or "code", escaped(text:gsub("^`(.)", "%1")))
  elseif class == "relation" or class == "function" then
    local key = text:gsub("^%$", "")
    return token.defined and linked({ category = class, key = key }, key) or key
  elseif class == "operator" and tex.OPERATORS[text] then
    return escaped(tex.OPERATORS[text][2])
  elseif class == "keyword" then
    return text == "eps" and "ε" or text == "if" and "" or text
  end
  return TAGS[class] and tagged(TAGS[class], escaped(text))
    or class == "symbol" and text:gsub("[<>]", { ["<"] = "⟨", [">"] = "⟩" })
    or escaped(text)
end

local function set_listing(listing)
  return (table.concat(map(listing.tokens, set_token)):gsub("^(%(*) +", "%1"))
end

local function set_premise(listing)
  return tagged("p", set_listing(listing))
end

local function set_formula(node)
  if node.kind == "listing" then return set_premise(node) end
  local premises, conclusion =
    table.concat(map(node.premises, set_premise)), set_premise(node.conclusion)
  if node.kind == "inference" then
    local layout = "<div class=inference><div><div>%s</div>%s</div><small>%s</small></div>"
    return layout:format(premises, conclusion, escaped(node.name))
  end
  premises = premises:gsub("<p>otherwise", "<p class=otherwise>otherwise")
  return ("<div class=equation>%s<div>%s</div></div>"):format(conclusion, premises)
end

function page.formulas(node)
  return table.concat(map(node.items, set_formula))
end

function page.latex_frame(node, r)
  return folded("Rules", "<div class=formulas>" .. r:join(node.definitions) .. "</div>")
end

return page
