-- Writes the skeleton of a document for a specification that has none: a heading for each file,
-- its comments as paragraphs, and an anchor for each definition, all in the order of the source.

local catalog = require "p4spectec.prose.catalog"
local location = require "p4spectec.base.location"
local valid_utf8 = require("p4spectec.base.source").valid_utf8

local HEADER = [[
// Each build writes this file anew. To edit it, copy it to SPEC/document/index.adoc.
= %s
:doctype: book
:toc: left
:sectnums:
:sectanchors:]]

---One line that AsciiDoc and the splicer both take as plain text.
local function literal(text)
  text = valid_utf8(text):gsub("%s+", " ")
  if not text:find "^%a[%w ,.;:'()-]*$" or text:find "[:;][:;]" or text:find "^%w+[.:)] " then
    return "pass:c[" .. text:gsub("%]", "\\]"):gsub("%${", "$]pass:c[{") .. " ]"
  end
  return text
end

---"3-small_steps.watsup" gives "Small steps".
local function title_of(name)
  local words = name:gsub("%.%a+$", ""):gsub("^%d[%w.]*[-_]", ""):gsub("[-_]", " ")
  return literal((words:gsub("^%l", string.upper)))
end

---The longest folder that holds all the files.
local function common_prefix(files)
  local prefix = location.folder_prefix(files[1].name)
  for _, file in ipairs(files) do
    while file.name:sub(1, #prefix) ~= prefix do
      prefix = location.folder_prefix(prefix:sub(1, -2))
    end
  end
  return prefix
end

---A folder of files is a chapter, and each file in it a section.
local function add_headings(blocks, path, previous)
  local folder = path:match "^([^/]*)/"
  if folder and folder ~= previous:match "^([^/]*)/" then
    table.insert(blocks, "== " .. title_of(folder))
  end
  table.insert(blocks, (folder and "=== " or "== ") .. title_of(location.base_name(path)))
end

---A comment that follows a blank line introduces what comes next. Others are inside a definition.
local function add_comments(blocks, text)
  local lines, follows_blank = nil, true
  for line in (text .. "\n"):gmatch "([^\n]*)\n" do
    local words = (lines or follows_blank) and line:match "^;;+%s*(.*)"
    if lines and lines[1] and not (words and words:find "%w") then
      table.insert(blocks, literal(table.concat(lines, " ")))
      lines = {}
    end
    lines, follows_blank = words and (lines or {}), not line:find "%S"
    if words and words:find "%w" then table.insert(lines, words) end
  end
end

---The anchor of a relation shows its unnamed group too.
local function anchor_of(entry)
  if entry.category == "type" then return ("${syntax: %s}"):format(entry.key) end
  if entry.category == "group" and entry.key == entry.name then return nil end
  return ("${algorithms: %s}"):format(entry.key)
end

---@param spec p4spectec.Spec
---@return string asciidoc
return function(spec)
  local definitions = catalog.of(spec)
  local prefix = common_prefix(definitions.files)
  local name = definitions.files[2] and location.folder(location.resolved(prefix .. "."))
    or definitions.files[1].name
  local blocks, file, read = { HEADER:format(title_of(location.base_name(name))) }, { name = "" }, 0
  for _, entry in ipairs(definitions.entries) do
    local own = definitions.files[entry.definition.file]
    if own ~= file then
      add_headings(blocks, own.name:sub(#prefix + 1), file.name:sub(#prefix + 1))
      file, read = own, 0
    end
    add_comments(blocks, file.text:sub(read + 1, entry.definition.at))
    read = entry.definition.at - 1
    blocks[#blocks + 1] = anchor_of(entry)
  end
  return table.concat(blocks, "\n\n") .. "\n"
end
