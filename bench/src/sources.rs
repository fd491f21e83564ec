//! The data, and the codecs that the build script made for it.

use tunstall::Codec;

use crate::coders::generated::Generated;

include!(concat!(env!("OUT_DIR"), "/sources.rs"));

type CDecode = unsafe extern "C" fn(*const u8, usize, *mut u8, usize) -> isize;

pub struct Source {
    pub name: &'static str,
    paths: [&'static str; 2],
    pub textbook: Generated,
    pub plural: Generated,
    pub trained: Generated,
    /// Trained with `--prefer speed`.
    pub speed: Generated,
    /// The trained codec's decoder in C.
    pub c_decode: CDecode,
    /// The bytes in the stored form of each of the four.
    pub stored_lens: [usize; 4],
}

impl Source {
    fn new<Textbook, Plural, Trained, Speed>(
        name: &'static str,
        train: &'static str,
        test: &'static str,
        c_decode: CDecode,
        stored_lens: [usize; 4],
    ) -> Self
    where
        Textbook: Codec<Symbol = u8>,
        Plural: Codec<Symbol = u8>,
        Trained: Codec<Symbol = u8>,
        Speed: Codec<Symbol = u8>,
    {
        Self {
            name,
            paths: [train, test],
            c_decode,
            stored_lens,
            textbook: Generated::of::<Textbook>(),
            plural: Generated::of::<Plural>(),
            trained: Generated::of::<Trained>(),
            speed: Generated::of::<Speed>(),
        }
    }

    pub fn train(&self) -> Vec<u8> {
        std::fs::read(self.paths[0]).expect("the corpus was there when the benchmark was built")
    }

    pub fn test(&self) -> Vec<u8> {
        std::fs::read(self.paths[1]).expect("the corpus was there when the benchmark was built")
    }

    pub fn histogram(&self) -> [u32; 256] {
        histogram(&self.train(), &self.test())
    }
}

/// The training histogram, with a count of 1 for symbols that only the test has, so that peers can encode them.
pub fn histogram(train: &[u8], test: &[u8]) -> [u32; 256] {
    let mut counts = [0; 256];
    train.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    test.iter().for_each(|&byte| counts[usize::from(byte)] = counts[usize::from(byte)].max(1));
    counts
}

/// The name, training file and test file of each source in a `folder` of the corpus.
pub fn pairs_in(folder: &str) -> Vec<(String, Vec<u8>, Vec<u8>)> {
    let entries = std::fs::read_dir(std::path::Path::new(env!("CORPUS")).join(folder));
    let mut paths: Vec<_> =
        entries.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "train"));
    paths.sort();
    let load = |path: std::path::PathBuf| {
        let [train, test] = ["train", "test"]
            .map(|extension| std::fs::read(path.with_extension(extension)).unwrap());
        (path.file_stem().unwrap().to_string_lossy().into_owned(), train, test)
    };
    paths.into_iter().map(load).collect()
}

pub fn lines(file: &[u8]) -> Vec<&[u8]> {
    file.strip_suffix(b"\n").unwrap_or(file).split(|&byte| byte == b'\n').collect()
}

/// Enough that the branch predictor cannot learn their order.
pub fn random_rows(rows: usize) -> Vec<usize> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..100_000).map(|_| random.usize(..rows)).collect()
}
