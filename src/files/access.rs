//! Who may read and write a file.

use std::collections::BTreeMap;
use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr};
use rustix::io::Errno;

/// Linux's limit on an attribute, and on the list of their names.
const LONGEST_ATTRIBUTE: usize = 1 << 16;

#[derive(Debug, PartialEq)]
pub struct Access {
    owner: u32,
    group: u32,
    mode: u32,
    /// The extended attributes. On Linux the access list is one of them.
    attributes: BTreeMap<Vec<u8>, Vec<u8>>,
}

impl Access {
    pub fn of(file: &File) -> io::Result<Access> {
        let (metadata, mut buffer) = (file.metadata()?, vec![0; LONGEST_ATTRIBUTE]);
        let length = match flistxattr(file, &mut buffer[..]) {
            Err(Errno::NOTSUP) => 0,
            length => length?,
        };
        let (names, mut attributes) = (buffer[..length].to_vec(), BTreeMap::new());
        for name in names.split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
            let length = fgetxattr(file, name, &mut buffer[..])?;
            attributes.insert(name.to_vec(), buffer[..length].to_vec());
        }
        let (owner, group, mode) = (metadata.uid(), metadata.gid(), metadata.mode());
        Ok(Access { owner, group, mode, attributes })
    }

    /// Gives it to a private file, in an order that lets nobody else in on the way. Only root may
    /// give a file away, and not every attribute can be set, so this may fail.
    pub fn give_to(&self, file: &File) -> io::Result<()> {
        let own = Access::of(file)?;
        if (own.owner, own.group) != (self.owner, self.group) {
            fchown(file, Some(self.owner), Some(self.group))?;
        }
        // A new file inherits its folder's default access list.
        for name in own.attributes.keys().filter(|&name| !self.attributes.contains_key(name)) {
            fremovexattr(file, &name[..])?;
        }
        for (name, value) in &self.attributes {
            if own.attributes.get(name) != Some(value) {
                fsetxattr(file, &name[..], value, XattrFlags::empty())?;
            }
        }
        file.set_permissions(Permissions::from_mode(self.mode))?;
        if Access::of(file)? == *self { Ok(()) } else { Err(io::ErrorKind::Unsupported.into()) }
    }
}
