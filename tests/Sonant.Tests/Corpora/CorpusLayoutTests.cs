using Sonant.Corpora;
using Sonant.Execution;

namespace Sonant.Tests.Corpora;

public sealed class CorpusLayoutTests : CorpusFixture
{
    [Fact]
    public void ANewLayoutThatListsItsAudioTakesThatAudioFromTheOthers()
    {
        Touch("clips/a.wav", "clips/b.wav");
        Files.Write("toy/list.toy", "../clips/a.wav");
        var toy = new CorpusLayout("toy", folder => folder.FindFile("list", ".toy") is not null, ImportToy)
        {
            IsAudioList = path => Path.GetFileName(path) == "list.toy",
        };
        var loader = new CorpusLoader([toy, .. CorpusLayout.All], new CorpusOptions(), TestContext.Current.CancellationToken);

        Corpus corpus = loader.Load([Files.Root]);

        Assert.Equal(["b", "listed"], Ids(corpus));
        Assert.Equal("toy, audio files", corpus.Layout);
    }

    [Fact]
    public void LoadingReportsEachPathAndStopsWhenCancelled()
    {
        Touch("one/a.wav", "two/b.wav");
        string[] paths = [Files.PathOf("one"), Files.PathOf("two")];
        List<double> fractions = [];
        using var cancellation = new CancellationTokenSource();

        Corpus corpus = Corpus.Load(paths, null, new Listener(report => fractions.Add(report.Fraction)), cancellation.Token);

        Assert.Equal(["a", "b"], Ids(corpus));
        Assert.Equal([0, 0.5, 1], fractions);
        Assert.Throws<OperationCanceledException>(
            () => Corpus.Load(paths, null, new Listener(_ => cancellation.Cancel()), cancellation.Token));
    }

    private static List<ImportedUtterance> ImportToy(CorpusFolder folder, ImportContext context)
    {
        string audioPath = Path.Combine(folder.FullPath, File.ReadAllText(folder.FindFile("list", ".toy")!));
        var utterance = new Utterance("listed", "anna", Recording.FromFile(audioPath, context.Options.Channel))
        {
            RelativePath = folder.RelativePathOf("listed"),
        };
        return [new ImportedUtterance(utterance, folder, folder.FullPath)];
    }

    private sealed class Listener(Action<ProgressReport> onReport) : IProgress<ProgressReport>
    {
        public void Report(ProgressReport value) => onReport(value);
    }
}
