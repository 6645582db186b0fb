-- AsciiDoc for a finished document, as `doc` builds it. It departs from the established form where
-- that is ambiguous or sets badly: it keeps parentheses, shows where alternatives begin, uses no
-- passthroughs, and gives types, relations and functions labels that cannot collide.

local document = {
  extends = "asciidoc",
  group = "({content})",
  holds = "{judgement} holds",
  mismatches = "{subject} is not {shape}",
  matches = "{subject} has the form {shape}",
  if_let = "If {value} has the form {pattern}:{body}",
  else_if_let = "Else if {value} has the form {pattern}:{body}",
  unwrapped = "{operand}, which must be present",
  rule = "Let {outputs} be the result of {inputs}.",
  let_judgement = "Let {judgement} hold.",
  fallback_group = "{heading}, if no other rule applies:\n{body}",
  symbol = "{text}",
  wildcard = "&#95;",
  hole = "&#95;",
  empty = "&#91;&#93;",
  absent = "none",
  string = "&#34;{text}&#34;",
  tuple = "({items})",
  list = "&#91;{items}&#93;",
  record = "&#123;{entries}&#125;",
  line_break = " ",
}

function document.text(node, r)
  return (r:inherited(node):gsub("['|\\]", { ["'"] = "&#39;", ["|"] = "&#124;", ["\\"] = "&#92;" }))
end

function document.atom(node, r)
  return r((node.text:gsub("^`(.)", "%1")))
end

function document.shape(node, r)
  return r:join(node.parts, " ")
end

function document.variable(node, r)
  local name, primes = node.name:match "^(.-)('*)$"
  local base, subscript = name:match "^([^_$][^_]*)_(.+)$"
  return r(base or name)
    .. ("&#39;"):rep(#primes)
    .. (subscript and "~" .. r(subscript) .. "~" or "")
end

function document.iterator(node)
  return node.sign == "*" and "&#42;" or "?"
end

local IS_ENCLOSED =
  { variable = true, wildcard = true, iteration = true, tuple = true, link = true, call = true }

function document.iteration(node, r)
  local body = IS_ENCLOSED[node.body.kind] and node.body or { kind = "group", content = node.body }
  return r(body) .. r { kind = "iterator", sign = node.sign }
end

function document.code(node, r)
  local text = r(node.content)
  return text == "" and "" or "``" .. text .. "``"
end

document.formula = document.code

-- Labels and links

local function id(node)
  return node.category .. "-" .. node.key:gsub("'", "-prime"):gsub("_%f[^%w]", "-"):gsub("_$", "-")
end

function document.link(node, r)
  local text = r(node.content)
  return node.category == "parameter" and text or ("<<%s,%s>>"):format(id(node), text)
end

function document.label(node)
  return "[[" .. id(node) .. "]]"
end

---A block takes one label only, so each definition gets a frame of its own.
local function one_frame_each(node, r)
  local labels, frames = {}, {}
  for _, label in ipairs(node.labels or {}) do
    labels[label.key] = label
  end
  for index, definition in ipairs(node.definitions) do
    local own = { labels[definition.key] }
    frames[index] = r:inherited { kind = node.kind, labels = own, definitions = { definition } }
  end
  return table.concat(frames, "\n\n")
end

document.title_frame, document.prose_frame = one_frame_each, one_frame_each

-- Steps

local BRANCHES =
  { ["if"] = true, if_let = true, else_if = true, else_if_let = true, ["else"] = true }

---The alternatives that start at `first`, each as a list of steps, and the index after them.
local function alternatives_at(steps, first)
  local lists = {}
  for index = 1, steps[first].alternative.count do
    local after = first + steps[first].alternative.length
    lists[index], first = table.move(steps, first, after - 1, 1, {}), after
  end
  return lists, first
end

---Branches say themselves where they end, and so does whatever comes last.
local function is_evident(lists)
  for index = 1, #lists - 1 do
    if not BRANCHES[lists[index][1].kind] then return false end
  end
  return true
end

local function without_mark(steps)
  local first = {}
  for field, value in pairs(steps[1]) do
    first[field] = field ~= "alternative" and value or nil
  end
  return table.move(steps, 2, #steps, 2, { first })
end

local function regrouped(steps, into)
  local position = 1
  while steps[position] and not steps[position].alternative do
    into[#into + 1], position = steps[position], position + 1
  end
  if not steps[position] then return into end
  local lists, after = alternatives_at(steps, position)
  local is_flat = is_evident(lists)
  for index, list in ipairs(lists) do
    if is_flat then
      regrouped(without_mark(list), into)
    else
      local body = { kind = "block", steps = without_mark(list) }
      into[#into + 1] = { kind = index == 1 and "first_try" or "next_try", body = body }
    end
  end
  return table.move(steps, after, #steps, #into + 1, into)
end

document.first_try, document.next_try = "Either:{body}", "Or:{body}"

function document.block(node, r)
  return r:inherited { kind = "block", steps = regrouped(node.steps, {}) }
end

document["repeat"] = function(node, r)
  return r:join(node.loops, ", "):gsub("^%l", string.upper)
    .. ", "
    .. r(node.step):gsub("^%u", string.lower)
end

-- Definitions

---The name comes first, so that a reader of the source finds the prose.
document["function"] = function(node, r)
  local link = node.heading
  local name = link.content.kind == "phrase" and r("$" .. link.key)
  local body = (node.body.kind == "block" and ":\n" or ":") .. r(node.body)
  return (name and "." .. name .. "\n" or "") .. "{empty}" .. r(link.content) .. body
end

function document.row(node, r)
  return ("| %s | %s\n"):format(r:join(node.patterns, " | "), r(node.result))
end

function document.table(node, r)
  local link = node.heading
  local label = r { kind = "label", category = "function", key = link.key }
  local layout =
    "%s\n****\n.%s\n{empty}%s:\n\n[%%header%%autowidth]\n|===\n| %s | Result\n\n%s|===\n****"
  local header = r:join(node.parameters, " | ")
  return layout:format(label, r("$" .. link.key), r(link.content), header, r:join(node.rows))
end

function document.table_source(node, r)
  return r { kind = "source_frame", definitions = { node.listing } }
end

function document.source_frame(node, r)
  local layout =
    "ifdef::backend-html5[]\n.Source\n[%%collapsible]\n====\n----\n%s\n----\n====\nendif::[]"
  return layout:format(r:join(node.definitions, "\n\n"))
end

---Each type in a grammar is a link to its own.
local function production(definition, r)
  local texts = {}
  for index, token in ipairs(definition.content.tokens) do
    local text = token.text:find "^%s" and token.text or r(token)
    texts[index] = token.defined
        and r { kind = "link", category = "type", key = token.text, content = token }
      or text
  end
  return texts[1] and table.concat(texts) or r(definition.key) .. " /* supplied by the host */"
end

function document.token(node, r)
  return r(node.class == "atom" and node.text:gsub("^`([][(<{])", "%1") or node.text)
end

function document.grammar_frame(node, r)
  local labels, texts = {}, {}
  for _, label in ipairs(node.labels) do
    labels[label.key] = r(label)
  end
  for index, definition in ipairs(node.definitions) do
    texts[index] = (labels[definition.key] or "") .. production(definition, r)
  end
  local layout = '[.grammar,subs="specialchars,replacements,macros"]\n----\n%s\n----'
  return layout:format(table.concat(texts, "\n\n"))
end

return document
