project('ledger', 'rust', meson_version: '>=1.3.0', default_options: ['rust_std=2021'])

rust = import('rust')
exported = rust.proc_macro('exported', 'macros/lib.rs')
store = static_library('store', 'store/lib.rs', link_with: exported)
rust.test('store-unit', store)
test('app', executable('app', 'app/main.rs', link_with: store, override_options: ['rust_std=2021']))
