local support = require "tests.support"

-- The sanitizers' library would be loaded into Neovim too, whose LuaJIT does not run with it.
describe("Neovim, with our set-up, #unsanitized", function()
  it("shows errors, jumps and hovers", function()
    local status, output, errors = support.sh(
      [[unset LUA_PATH LUA_CPATH; export XDG_CACHE_HOME="$PWD" XDG_STATE_HOME="$PWD"
        nvim --headless --clean -n -u "$ROOT/examples/editors/neovim.lua" \
          -S "$ROOT/tests/lsp/neovim.lua" </dev/null]],
      {
        ["spec/1-syntax.watsup"] = "(; 😀 ;) dec $twice(nat) : nat\n\ndef $twice(_) = 4\n",
        ["spec/2-rules.watsup"] = "dec $four : nat\ndef $four = (; é😀 ;) $twice(2)\n",
        ["a.p4"] = "const bit<3> x = 1;\n/* é😀 */ const bit<3> y = x;\n",
      }
    )
    assert.equal(0, status, output .. errors)
    assert.equal(
      [[
error at $thrice
2 references
outline $four
defined at $twice(nat) : nat
error at nothing
x : bit<3>
]],
      output
    )
  end)
end)
