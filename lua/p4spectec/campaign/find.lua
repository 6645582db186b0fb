-- From files and folders to tests: which files are programs, what to expect of each, and which
-- program an STF file is for.

local failure = require "p4spectec.base.failure"
local lfs = require "lfs"
local location = require "p4spectec.base.location"
local uv = require "luv"

local VALID, INVALID = "p4_16_samples", "p4_16_errors"
local OF_FRAGMENTS = { include = true, p4include = true }

-- Where a checkout of p4c keeps the headers that its tests include.
local P4C_HEADERS =
  { "p4include", "p4include/bmv2", "backends/ebpf/p4include", "backends/ubpf/p4include" }

local is_folder = location.is_folder

local function extension_of(path)
  return (path:match "%.(%w+)$" or ""):lower()
end

local function stem_of(path)
  return (path:gsub("%.%w+$", ""))
end

local function real_path(path)
  return uv.fs_realpath(path) or path
end

---One name for a file, however the path to its folder is spelt.
local function identity_of(path)
  return real_path(location.folder_prefix(path) .. ".") .. "/" .. location.base_name(path)
end

---Beside its two suites, p4c's testdata has P4-14, the compiler's outputs and tests of back ends.
local function is_other_p4c_data(prefix, name)
  local is_p4c_name = name:find "^p4_1[46]_" or name:find "^p4tc_" or name:find "^v1_1_"
  return is_p4c_name and name ~= VALID and name ~= INVALID and is_folder(prefix .. VALID)
end

---@class p4spectec.campaign.Search
---@field found { path: string, kind: "p4"|"stf"|"folder" }[]
---@field seen table<string, true> files and folders, which links may lead to again
---@field headers table<string, string[]> the include path of each checkout
local Search = {}
Search.__index = Search

function Search:add(path, kind)
  local identity = identity_of(path)
  if not self.seen[identity] then table.insert(self.found, { path = path, kind = kind }) end
  self.seen[identity] = true
end

function Search:walk(folder)
  local identity = real_path(folder) .. "/"
  if self.seen[identity] then return end
  self.seen[identity] = true
  local prefix = folder == "." and "" or folder:gsub("/*$", "/", 1)
  local names, unreadable = location.names_in(folder)
  for _, name in ipairs(names or failure.give_up(unreadable)) do
    local path, kind = prefix .. name, extension_of(name)
    if not is_folder(path) then
      if kind == "p4" or kind == "stf" then self:add(path, kind) end
    elseif is_other_p4c_data(prefix, name) then
      self:add(path, "folder")
    elseif not OF_FRAGMENTS[name] then
      self:walk(path)
    end
  end
end

local function sibling(stem, extension)
  for _, path in ipairs { stem .. extension, stem .. extension:upper() } do
    if lfs.attributes(path, "mode") == "file" then return path end
  end
end

function Search:take(path)
  if is_folder(path) then return self:walk(path) end
  local exists, problem = uv.fs_stat(path)
  if not exists then
    failure.give_up(("cannot read %s: %s"):format(path, problem:match ": ([^:]*)"))
  end
  local kind = extension_of(path)
  if kind ~= "p4" and kind ~= "stf" then
    failure.give_up(path .. " is not a folder, a .p4 file or an .stf file")
  end
  self:add(path, kind)
  local stf = kind == "p4" and sibling(stem_of(path), ".stf")
  if stf then self:add(stf, "stf") end
end

---The suite of p4c that a file is in, and the folder that holds that suite.
local function suite_of(path)
  local folder, name = identity_of(path):match "^(.*)/[^/]*$", nil
  while folder and name ~= VALID and name ~= INVALID do
    folder, name = folder:match "^(.*)/([^/]*)$"
  end
  return name, folder
end

function Search:options_for(program)
  local _, testdata = suite_of(program)
  local checkout = testdata and testdata:match "^(.*)/testdata$"
  if not checkout then return nil end
  if not self.headers[checkout] then
    self.headers[checkout] = {}
    for _, name in ipairs(P4C_HEADERS) do
      local folder = checkout .. "/" .. name
      if is_folder(folder) then table.insert(self.headers[checkout], folder) end
    end
  end
  return { include = { table.unpack(self.headers[checkout]) } }
end

function Search:valid_programs_by_name()
  local named = {}
  for _, file in ipairs(self.found) do
    if file.kind == "p4" and suite_of(file.path) ~= INVALID then
      local name = stem_of(location.base_name(file.path))
      named[name] = named[name] or {}
      table.insert(named[name], file.path)
    end
  end
  return named
end

---P4Testgen names its tests NAME_1.stf and so on, and writes them to a folder of their own.
---@return string? program
---@return string? reason why there is none
local function program_of_generated(stf, named)
  local stem = stem_of(stf):match "^(.*)_%d+$"
  local beside = stem and sibling(stem, ".p4")
  if beside then return beside end
  local candidates = stem and named[location.base_name(stem)] or {}
  if #candidates == 1 then return candidates[1] end
  if #candidates == 0 then return nil, "it has no program" end
  return nil, "its program could be " .. table.concat(candidates, " or ")
end

function Search:packet_test(stf, named)
  local test = { name = stf, stf = stf, expect = "pass", program = sibling(stem_of(stf), ".p4") }
  if not test.program then
    test.program, test.skip = program_of_generated(stf, named)
    test.generated = test.program and true
  end
  if not test.program then return test end
  if suite_of(test.program) == INVALID then test.skip = "its program must be rejected" end
  test.options = self:options_for(test.program)
  return test
end

function Search:test_of(file, named)
  local path = file.path
  if file.kind == "stf" then return self:packet_test(path, named) end
  if file.kind == "folder" then
    return { name = path, skip = "this folder of p4c is no suite of P4-16", group = "other" }
  end
  local expect = suite_of(path) == INVALID and "fail" or "pass"
  return { name = path, program = path, expect = expect, options = self:options_for(path) }
end

---Raises a failure if a path cannot be read.
---@param paths string[]
---@return p4spectec.Test[]
return function(paths)
  local search = setmetatable({ found = {}, seen = {}, headers = {} }, Search)
  for _, path in ipairs(paths) do
    search:take(path)
  end
  local tests, named = {}, search:valid_programs_by_name()
  for index, file in ipairs(search.found) do
    tests[index] = search:test_of(file, named)
  end
  return tests
end
