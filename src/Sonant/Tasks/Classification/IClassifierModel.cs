using Sonant.Execution;
using Sonant.Numerics;

namespace Sonant.Classification;

/// <summary>
/// The trained parameters of one method of classification. A model takes vectors that have already been projected, one in each
/// row of a matrix, and knows the classes only by their indices. It is immutable.
/// </summary>
internal interface IClassifierModel
{
    /// <summary>The name of the model's section in a classifier's file.</summary>
    string SectionName { get; }

    /// <summary>Returns the class index of each vector.</summary>
    int[] Predict(Matrix vectors, Workers workers);

    /// <summary>Returns the posterior probabilities, with a row for each vector and a column for each class.</summary>
    /// <exception cref="InvalidOperationException">The method gives no probabilities.</exception>
    Matrix PredictProbabilities(Matrix vectors, Workers workers);

    /// <summary>Writes the contents of the model's section.</summary>
    void Write(BinaryWriter writer);

    /// <summary>Returns facts about the model for people to read, as names and values.</summary>
    IEnumerable<KeyValuePair<string, string>> Describe();
}
