using Sonant.ForcedAlignment;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Recognition;
using Sonant.Text;

namespace Sonant.Models;

/// <summary>Everything in a model file.</summary>
/// <param name="Provenance">How the model was made.</param>
/// <param name="GaussianModel">The front end, HMMs and Gaussians that every model has, with no other scorer.</param>
/// <param name="PhoneModel">The n-gram under which phones are recognised.</param>
internal sealed record ModelContents(Provenance Provenance, AcousticModel GaussianModel, LanguageModel PhoneModel)
{
    /// <summary>What the model has beyond Gaussian HMMs, in the order of <see cref="PartRole"/>.</summary>
    public IReadOnlyList<ModelPart> Parts { get; init => field = [.. value.OrderBy(part => part.Role)]; } = [];

    public Lexicon? Lexicon { get; init; }

    /// <summary>The G2P model, which pronounces the words that the lexicon lacks, or all words if there is no lexicon.</summary>
    public JointSequenceModel? Spelling { get; init; }

    /// <summary>The acoustic model as searches use it: with the scorer of a part, if one has a scorer.</summary>
    public AcousticModel Acoustics => Parts.FirstOrDefault(part => part.Scorer is not null)?.Scorer is { } scorer
        ? GaussianModel with { Scorer = scorer }
        : GaussianModel;

    /// <summary>The name of the last recipe that worked on the model.</summary>
    public string Recipe => Parts.Select(part => part.AddedByRecipe).LastOrDefault(name => name is not null) ?? Provenance.Recipe;

    public ModelContents Without(PartRole role) => this with { Parts = [.. Parts.Where(part => part.Role != role)] };

    /// <summary>Makes the search that suits this model, before any beams that the user has set.</summary>
    public SearchTask CreateSearch(SearchRequest request)
    {
        HmmSet hmms = GaussianModel.Hmms;
        SearchTask task = SearchDefaults.ForGaussians(hmms)
            .CreateTask(hmms, request.Vocabulary, request.LanguageWeight, request.InsertionPenalty);
        foreach (ModelPart part in Parts)
        {
            task = part.ConfigureSearch(task, request);
        }

        return task;
    }

    /// <summary>Returns what places the phone boundaries after the HMMs have aligned an utterance, or null.</summary>
    public AlignmentRefiner? CreateAlignmentRefiner() =>
        Parts.Select(part => part.CreateAlignmentRefiner()).FirstOrDefault(refiner => refiner is not null);
}
