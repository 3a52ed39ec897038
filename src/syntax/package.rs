//! Packages: which symbol a bare name stands for.

use rustc_hash::FxHashMap;

use super::Symbol;
use super::symbol::ACL2;

#[derive(Clone, Debug)]
pub struct Package {
    name: Vec<u8>,
    imports: FxHashMap<&'static [u8], Symbol>,
}

impl Package {
    pub fn new(name: &[u8], imports: impl IntoIterator<Item = Symbol>) -> Package {
        let imports = imports.into_iter().map(|symbol| (symbol.name(), symbol)).collect();
        Package { name: name.to_vec(), imports }
    }

    pub fn acl2() -> Package {
        Package::new(ACL2, [])
    }

    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// The symbol that `name` denotes when read in this package.
    pub fn intern(&self, name: &[u8]) -> Symbol {
        match self.imports.get(name) {
            Some(&imported) => imported,
            None if self.name == ACL2 => Symbol::acl2(name),
            None => Symbol::intern(&self.name, name),
        }
    }
}
