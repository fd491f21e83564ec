"""`.ci/python released` installs PyTorch for these tests."""

import multiprocessing

import pytest

import tunstall

torch = pytest.importorskip("torch")


def assert_same(found, wanted):
    assert sorted(found) == sorted(wanted)
    for name, tensor in wanted.items():
        assert (found[name].dtype, found[name].shape) == (tensor.dtype, tensor.shape)
        assert torch.equal(*(one.detach().resolve_conj().to(torch.complex128) for one in (found[name], tensor)))


def test_it_agrees_with_safetensors(tmp_path):
    import safetensors.torch

    names = "bool uint8 int8 int16 int32 int64 float16 bfloat16 float32 float64 float8_e4m3fn float8_e5m2".split()
    tensors = {name: (9 * torch.rand(40, 30)).to(getattr(torch, name)) for name in names}
    tensors |= {"scalar": torch.tensor(2.5), "empty": torch.zeros(0, 3)}
    tunstall.save_file(tensors, tmp_path / "model.tun")
    assert tunstall.decompress((tmp_path / "model.tun").read_bytes()) == safetensors.torch.save(tensors)
    for threads in (1, 2):
        assert_same(tunstall.load_file(tmp_path / "model.tun", "pt", threads=threads), tensors)
    with tunstall.safe_open(tmp_path / "model.tun", framework="pt", device="cpu") as file:
        assert torch.equal(file.get_slice("bfloat16")[3:9:2, 1], tensors["bfloat16"][3:9:2, 1])


def test_views_and_parameters_are_saved_by_their_values(tmp_path):
    large = torch.rand(1500, 1000)
    tensors = {"whole": large, "transposed": large.T, "part": large[5:7], "spread": torch.ones(1).expand(3, 4)}
    tensors |= {"parameter": torch.nn.Parameter(torch.rand(3)), "conjugate": torch.rand(4, dtype=torch.complex64).conj()}
    tunstall.save_file(tensors, tmp_path / "model.tun")
    assert_same(tunstall.load_file(tmp_path / "model.tun", "pt"), tensors)
    for tensor, cause in [(large.to_sparse(), "not a dense tensor"), (large.to("meta"), "no values")]:
        with pytest.raises(tunstall.Error, match=cause):
            tunstall.save_file({"weight": tensor}, tmp_path / "model.tun")


def test_a_checkpoint_is_saved_against_the_one_before(tmp_path):
    model, first, second = torch.nn.Linear(400, 400), tmp_path / "first.tun", tmp_path / "second.tun"
    tunstall.save_file(model.state_dict(), first)
    model(torch.rand(400)).sum().backward()
    torch.optim.SGD(model.parameters(), lr=1e-6).step()
    tunstall.save_file(model.state_dict(), second, base=first)
    assert second.stat().st_size < first.stat().st_size / 2

    loaded = torch.nn.Linear(400, 400)
    loaded.load_state_dict(tunstall.load_file(second, "pt", base=first))
    assert_same(loaded.state_dict(), model.state_dict())


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning", "ignore:This DataLoader")
def test_forked_workers_share_a_file_and_its_base(tmp_path):
    class Rows(torch.utils.data.Dataset):
        def __len__(self):
            return 60

        def __getitem__(self, row):
            return file.get_slice("rows")[row]

    old = torch.rand(60, 20_000)
    tunstall.save_file({"rows": old}, tmp_path / "old.tun")
    tunstall.save_file({"rows": old + 1e-6}, tmp_path / "new.tun", base=tmp_path / "old.tun", threads=2)
    file = tunstall.safe_open(tmp_path / "new.tun", "pt", base=tmp_path / "old.tun")
    loader = torch.utils.data.DataLoader(Rows(), batch_size=4, num_workers=3, multiprocessing_context="fork")
    assert torch.equal(torch.cat(list(loader)), old + 1e-6)
