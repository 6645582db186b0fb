-- From files and folders to tests. The language's suite says what the files mean.

local failure = require "p4spectec.base.failure"
local location = require "p4spectec.base.location"
local marker = require "p4spectec.campaign.marker"
local uv = require "luv"

---@alias p4spectec.campaign.File { path: string, kind: "program"|"script" }

---@class p4spectec.campaign.Search
---@field suite p4spectec.Suite
---@field kinds table<string, "program"|"script"> by extension
---@field files p4spectec.campaign.File[]
---@field left_out { after: integer, path: string, reason: string }[] folders, among the files
---@field seen table<string, true> files and folders, which links may lead to again
local Search = {}
Search.__index = Search

function Search:is_new(identity)
  local is_new = not self.seen[identity]
  self.seen[identity] = true
  return is_new
end

function Search:kind_of(path)
  return self.kinds[path:sub(#location.stem(path) + 2):lower()]
end

function Search:add(path)
  local kind = self:kind_of(path)
  if kind and self:is_new(location.resolved(path)) then
    table.insert(self.files, { path = path, kind = kind })
  end
end

function Search:enter(prefix, name)
  local path, reason =
    prefix .. name, self.suite.passes_over and self.suite.passes_over(prefix, name)
  if not reason then return self:walk(path) end
  if reason ~= true and self:is_new(location.resolved(path)) then
    table.insert(self.left_out, { after = #self.files, path = path, reason = reason })
  end
end

function Search:walk(folder)
  if not self:is_new(location.resolved(folder .. "/.")) then return end
  local prefix = folder == "." and "" or folder:gsub("/*$", "/", 1)
  local names, unreadable = location.names_in(folder)
  for _, name in ipairs(names or failure.give_up(unreadable)) do
    if location.is_folder(prefix .. name) then
      self:enter(prefix, name)
    else
      self:add(prefix .. name)
    end
  end
end

function Search:take(path)
  if location.is_folder(path) then return self:walk(path) end
  local exists, problem = uv.fs_stat(path)
  if not exists then
    failure.give_up(("cannot read %s: %s"):format(path, problem:match ": ([^:]*)"))
  end
  local kind, suite = self:kind_of(path), self.suite
  if not kind then
    local message = "%s is not a folder, a .%s file or an .%s file"
    failure.give_up(message:format(path, table.concat(suite.extensions, " or ."), suite.script))
  end
  self:add(path)
  local script = kind == "program" and location.sibling(path, suite.script)
  if script then self:add(script) end
end

---Raises a failure if a path cannot be read.
---@param paths string[]
---@param suite p4spectec.Suite
---@return p4spectec.Test[]
return function(paths, suite)
  local search = setmetatable({ suite = suite, files = {}, left_out = {}, seen = {} }, Search)
  search.kinds = { [suite.script] = "script" }
  for _, extension in ipairs(suite.extensions) do
    search.kinds[extension:lower()] = "program"
  end
  for _, path in ipairs(paths) do
    search:take(path)
  end
  local tests = suite.tests(search.files)
  for _, test in ipairs(tests) do
    if test.name == test.program and marker.is_in(test.program) then test.expect = "fail" end
  end
  for index, folder in ipairs(search.left_out) do
    local test = { name = folder.path, skip = folder.reason, group = "other" }
    table.insert(tests, folder.after + index, test)
  end
  return tests
end
