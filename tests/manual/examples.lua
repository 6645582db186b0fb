-- Runs the fenced blocks of a page of the manual, in order, in a copy of the project.
-- docs/building.md says what each kind of block means.

local assert = require "luassert"
local lfs = require "lfs"
local support = require "tests.support"

local examples = {}

local quoted = support.quoted

function examples.pages()
  local pages = { "README.md" }
  for name in lfs.dir "docs" do
    pages[#pages + 1] = name:find "%.md$" and "docs/" .. name or nil
  end
  table.sort(pages)
  return pages
end

---@return { line: integer, language: string, text: string, skipped: boolean }[]
function examples.blocks(page)
  local blocks, open, previous, number = {}, nil, "", 0
  for line in io.lines(page) do
    number = number + 1
    local language = line:match "^```(%w*)$"
    if open and language then
      blocks[#blocks + 1], open = open, nil
    elseif open then
      open.text = open.text .. line .. "\n"
    elseif language then
      open = { line = number, language = language, text = "" }
      open.skipped = previous:find "^<!%-%- not run: .+ %-%->$" ~= nil
    end
    previous = line
  end
  return blocks
end

-- The leaks of the shell's tools are not ours, and other tests look for those that are.
local ENVIRONMENT = [[
cd %s || exit
export PATH="$PWD/bin:$PATH" P4SPECTEC_BUILD="$PWD/build" LSAN_OPTIONS=detect_leaks=0
export LUA_PATH="$PWD/lua/?.lua;$PWD/lua/?/init.lua;;" LUA_CPATH="$PWD/build/?.so;;"
bash -e -o pipefail -c %s 2>&1 </dev/null]]

---@return boolean succeeded, string printed
local function shell(copy, script)
  local process = assert(io.popen(ENVIRONMENT:format(quoted(copy.path), quoted(script))))
  local printed = process:read "a"
  return process:close() == true, printed
end

local function must(copy, script)
  local succeeded, printed = shell(copy, script)
  assert(succeeded, script .. "\n" .. printed)
  return printed
end

local function escaped(text)
  return (text:gsub("%p", "%%%0"))
end

local RUN = { sh = must }

function RUN.text() end

function RUN.console(copy, text)
  for example in (text:gsub("\n%$ ", "\n\0"):sub(3)):gmatch "[^\0]+" do
    local command, expected = example:match "^(.-[^\\])\n(.*)$"
    local succeeded, printed = shell(copy, command)
    local pattern = escaped(expected):gsub("…\n", ".-\n"):gsub("…", "[^\n]-")
    if not printed:find("^" .. pattern .. "$") then assert.equal(expected, printed, command) end
    local fails = expected:find "error:" or expected:find '"fail"' or expected:find "^FAIL "
    assert.equal(not fails, succeeded, command)
  end
end

function RUN.lua(copy, text)
  copy.script = (copy.script or "") .. text
  copy.write(".page.lua", copy.script)
  local printed = "\n" .. must(copy, "lua5.4 .page.lua"):gsub("\t", " ")
  for expected in text:gmatch "%-%-> ([^\n]*)" do
    assert.matches("\n" .. expected .. "\n", printed, 1, true)
  end
end

function RUN.diff(copy, text)
  for path, hunk in (text:gsub("%f[^\n\0]%-%-%- ", "\0")):gmatch "\0([^\n]*)\n([^\0]*)" do
    local old, new = "\n", "\n"
    for mark, line in hunk:gmatch "([ +-]?)([^\n]*\n)" do
      old, new = mark == "+" and old or old .. line, mark == "-" and new or new .. line
    end
    local content = support.read(copy.path .. "/" .. path)
    local changed, count = content:gsub(escaped(old), { [old] = new })
    assert.equal(1, count, ("places in %s that have%s"):format(path, old))
    copy.write(path, changed)
  end
end

---A workflow's own commands are run, and not those that set its machine up.
function RUN.yaml(copy, text)
  for command in text:gmatch "run: (p4spectec [^\n]*)" do
    local shards = command:find "matrix" and text:match "shard: %[(.-)%]" or "1"
    for shard in shards:gmatch "%d+" do
      must(copy, (command:gsub("%${{ matrix.shard }}", shard)))
    end
  end
end

local function run_block(copy, block)
  local name = block.text:match "^[-;/#][-;/]? ([%w_./-]+%.%w+)\n"
  if name then
    must(copy, "mkdir -p " .. quoted(name:match "^.*/" or "."))
    copy.write(name, block.text)
  end
  if name and block.language ~= "yaml" then return end
  assert(RUN[block.language], "this block names no file, and is of no kind that can be run")
  RUN[block.language](copy, block.text)
end

function examples.run(page)
  local copy <close> = support.folder()
  must(copy, ("cp -R %s/{archs,bin,examples,lua,spec} ."):format(quoted(support.ROOT)))
  assert(lfs.link(support.BUILD, copy.path .. "/build", true))
  for _, block in ipairs(examples.blocks(page)) do
    local finished, problem = pcall(block.skipped and RUN.text or run_block, copy, block)
    if not finished then error(("%s:%d: %s"):format(page, block.line, problem), 0) end
  end
end

return examples
